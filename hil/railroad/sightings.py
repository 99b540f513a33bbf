"""Notes what comes into sight, and which flags are passed."""

from collections.abc import Iterator

from hil.railroad.flags import Flag
from hil.railroad.outlook import Outlook
from hil.railroad.perspective import meeting_mp
from hil.railroad.railroad import Railroad
from hil.railroad.scenery import signals_along
from hil.railroad.sight import Sight, farthest_ft, sight_from, tunnels_on
from hil.railroad.situation import Light, Way
from onboard.events import Log
from onboard.track.features import Limit, Signal
from onboard.units import FT_PER_MILE

Sighting = tuple[str, str, float]  # the kind of event, what it is of, and how far off


class Sightings:
    _standpoint: tuple[float, Way, Light]

    def __init__(self, outlook: Outlook, railroad: Railroad, log: Log) -> None:
        self._outlook, self._railroad, self._log = outlook, railroad, log
        self._next_signal, self._revision = "", -1
        self._sight: Sight | None = None
        self._way: Way | None = None
        self._signals: list[Signal] = []
        self._tunnels: list[Limit] = []
        self._flags: list[Flag] = []
        self._shown: tuple[str, str] = "", ""
        self._seen: set[tuple[str, str]] = set()
        self._ends_mp = self._ends()

    def latest(self) -> tuple[float, str]:
        """`sight_ft` and `next_signal`: as at the last look, unless a step has come since."""
        if self._revision != self._railroad.revision:
            self._glance()
        return self._in_view().sight_ft, self._next_signal

    def look(self) -> None:
        signal = self._glance()
        mp, way, _ = self._standpoint
        if signal and self._shown != (signal.id, self._next_signal):
            self._shown = signal.id, self._next_signal
            words = self._next_signal.replace("_", " ")
            self._log.add("signal_in_sight", f"{signal.id} shows {words}")
        self._note_flags_passed()
        others = self._railroad.trains or (self._railroad.cuts and self._outlook.trains_near(way))
        if way.flags or way.derails or others or way.ends != "beyond_sight" or self._seen:
            self._tell(list(self._ahead(mp, way, self._in_view())))

    def _glance(self) -> Signal | None:
        """Returns the next signal, if it is in sight."""
        mp, way, light = self._standpoint = self._outlook.standpoint()
        self._sight, self._next_signal, self._revision = None, "", self._railroad.revision
        if way is not self._way:
            database = self._railroad.database
            self._way, self._tunnels = way, tunnels_on(database, way)
            self._signals = [e for e in signals_along(database, way) if way.holds(e.track, e.mp)]
            self._flags = self._outlook.flags()
        for signal in self._signals:
            if (away_ft := way.sign * (signal.mp - mp) * FT_PER_MILE) >= 0:
                if signal.id != self._shown[0]:
                    self._shown = "", ""
                if away_ft > farthest_ft(light) or away_ft > self._in_view().lamps_ft:
                    return None
                self._next_signal = self._railroad.aspect(signal)
                return signal
        self._shown = "", ""
        return None

    def _in_view(self) -> Sight:
        """Worked out only if something may be in sight, or a row is read."""
        if self._sight is None:
            mp, way, light = self._standpoint
            self._sight = sight_from(self._railroad.database, mp, way.sign, light, self._tunnels)
        return self._sight

    def _tell(self, ahead: list[tuple[Sighting, bool]]) -> None:
        """A thing is told once, for as long as it stays ahead, though a curve hides it again."""
        self._seen &= {(kind, what) for (kind, what, _), _ in ahead}
        for (kind, what, away_ft), in_sight in ahead:
            if in_sight and (kind, what) not in self._seen:
                self._seen.add((kind, what))
                self._log.add(kind, f"{what} in sight at {abs(away_ft):.0f} ft")

    def _ahead(self, mp: float, way: Way, sight: Sight) -> Iterator[tuple[Sighting, bool]]:
        found: list[tuple[str, str, float, float]] = []
        for flag in way.flags:
            if way.holds(flag.track, flag.mp):
                what = f"{flag.colour.capitalize()} flag {flag.id}"
                found.append(("flag_in_sight", what, flag.mp, sight.sight_ft))
                if flag.colour == "red":
                    found.append(("obstruction_in_sight", what, flag.mp, sight.sight_ft))
        for name, at, track, on in way.derails:
            if on and way.holds(track, at):
                found.append(("obstruction_in_sight", f"Derail {name}", at, sight.sight_ft))
        for met in self._outlook.trains_near(way):
            if (at_mp := meeting_mp(met, way, mp)) is not None:
                lit = met.lit and at_mp in (met.legs[0].from_mp, met.legs[-1].to_mp)
                reach_ft = sight.lamps_ft if lit else sight.sight_ft
                what = f"{'Train' if met.lit else 'Cut'} {met.id}"
                found.append(("obstruction_in_sight", what, at_mp, reach_ft))
        if way.ends != "beyond_sight":
            found.append(
                ("obstruction_in_sight", self._end(way), way.legs[-1].to_mp, sight.sight_ft)
            )
        for kind, what, at_mp, reach_ft in found:
            if (away_ft := way.sign * (at_mp - mp) * FT_PER_MILE) >= 0:
                yield (kind, what, away_ft), away_ft <= reach_ft

    def _end(self, way: Way) -> str:
        track, _, mp = way.legs[-1]
        for each in self._railroad.database.switches.listed(mp, mp):
            if way.ends == "switch_against" and track in (each.track, each.normal, each.reverse):
                return f"Switch {each.id} lined against us"
        return "End of track"

    def _ends(self) -> tuple[float, float]:
        legs = self._railroad.footprint.legs
        return legs[0].from_mp, legs[-1].to_mp

    def _note_flags_passed(self) -> None:
        was, self._ends_mp = self._ends_mp, self._ends()
        for flag in self._flags:
            for sign, was_mp, mp in zip((-1, 1), was, self._ends_mp, strict=True):
                if sign * was_mp <= sign * flag.mp < sign * mp and flag.sign in (0, sign):
                    if flag.track in (None, self._railroad.footprint.track_at(flag.mp, sign)):
                        self._log.add("flag_passed", f"Passed {flag.colour} flag {flag.id}")

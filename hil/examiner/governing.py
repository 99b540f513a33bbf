"""What governs the train: the last signal, yard limits and turnouts; and what was a surprise."""

from collections import deque
from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from hil.examiner.permissions import Permissions
from hil.examiner.sample import SAMPLE_EVERY_S, Sample
from hil.examiner.sightings import away_ft, red_flag, signal_passed, signal_seen
from hil.examiner.stop_distance import StopDistance
from hil.files.scenario.loading import Scenario
from hil.railroad.limits_watch import NOTICE_S, notice_s
from onboard.events import Event
from onboard.track.aspects import Indication, indication_of
from onboard.track.database import TrackDatabase
from onboard.track.features import Limit, Switch
from onboard.units import FPS_PER_MPH

# All ours.
_REACTS_S = 8.0
_BRAKING_PSI = 10.0
STOPS_WITHIN_FT = 2000.0  # of a stop and proceed signal, for the stop to have been made for it
_SUDDEN_FT = 150.0  # a curve or a crest never brings the furthest place seen back toward the train
_SWITCH_WITHIN_MILES = 0.05


class Moment(NamedTuple):
    sample: Sample
    undercharged_psi: float


class Block(NamedTuple):
    """The one that the train is in, by the signal at its entrance."""

    signal: str
    shown: Indication
    entered: Sample
    sign: int
    restricted: bool
    in_ctc: bool


class Governing:
    def __init__(
        self, scenario: Scenario, line: TrackDatabase, permissions: Permissions, first: Sample
    ) -> None:
        self._line, self._permissions, self._start_s = line, permissions, scenario.file.start.time_s
        self.stop_distance = StopDistance(scenario, line.profile, first.regulating_psi)
        self._past = deque([Moment(first, 0.0)], maxlen=round(NOTICE_S / SAMPLE_EVERY_S))
        self._now, self._sign, self._stood_ft = first, 1, -inf
        self._seen: tuple[str, str] = "", ""
        self._warned: Moment | None = None  # of the next signal, if only by seeing it
        self._flags: dict[str, Moment] = {}
        self.block: Block | None = None
        self._entered: dict[int, Block] = {}  # the last in each direction
        self.limits: Sequence[Limit] = ()  # those at the leading end
        self.turnouts: list[Switch] = []  # under the train
        self.surprised: Sample | None = None  # by a lower speed, with no room to slow for it
        self.sight_lost: tuple[Sample, float] | None = None  # all at once, and what it had been
        self.obstructions_ft: deque[float] = deque(maxlen=8)  # where `head_ft` would reach each
        # Of the present sample.
        self.left: Block | None = None
        self.stop_passed: Event | None = None
        self.trespass: Event | None = None

    def see(self, now: Sample, events: Sequence[Event], sign: int, undercharged_psi: float) -> None:
        before, self._now, self._sign = self._now, now, sign
        self._past.append(Moment(now, undercharged_psi))
        self.left = self.stop_passed = self.trespass = None
        lead_mp = _lead_mp(now, sign)
        self.limits = self._line.limits.listed(lead_mp, lead_mp)
        if not now.moving:
            self._stood_ft = now.head_ft
        elif now.speed_mph > 2 and (self.block is None or self.block.sign != sign):
            self.block = self._resumed(sign)
        if self.turnouts or now.track != before.track:
            self._follow_turnouts(before, now)
        if before.sight_ft and now.sight_ft is not None and now.headlight == before.headlight:
            if before.sight_ft - now.sight_ft > _SUDDEN_FT + 2 * now.speed_mph * FPS_PER_MPH:
                self.sight_lost = now, before.sight_ft
        for event in events:
            self._hear(event, before, events)

    @property
    def restricted(self) -> str:
        """Where restricted speed is required, in words; blank if it is not."""
        if (block := self.block) and block.restricted:
            return f"after {block.signal} showed {block.shown.title.lower()}"
        for each in self.limits:
            if each.kind == "yard" and self._on(each) and each.in_force(self.clock_s):
                return "" if self._known_clear() else "in yard limits"
        return ""

    @property
    def clock_s(self) -> int:
        return (self._start_s + int(self._now.t_s)) % 86_400

    @property
    def in_a_tunnel(self) -> bool:
        return any(each.kind == "tunnel" and self._on(each) for each in self.limits)

    @property
    def next_signal(self) -> str:
        return self._seen[0]

    @property
    def next_shows(self) -> Indication | None:
        return indication_of(self._seen[1]) if self._seen[0] else None

    def stop_ft(self, within_ft: float, then: Moment | None = None) -> float:
        sample, undercharged_psi = then or self._past[-1]
        return self.stop_distance.feet(sample, self._sign, undercharged_psi, within_ft)

    def _resumed(self, sign: int) -> Block | None:
        """A signal does not govern a move the other way, but backing up does not escape it."""
        block = self._entered.pop(sign, None)
        if block and sign * (_lead_mp(self._now, sign) - _lead_mp(block.entered, sign)) >= 0:
            self._entered[sign] = block
        return self._entered.get(sign)

    def _on(self, limit: Limit) -> bool:
        return limit.track in (None, self._now.track)

    def _in_ctc(self) -> bool:
        return any(each.kind == "ctc" and self._on(each) for each in self.limits)

    def _on_main(self, track: str) -> bool:
        tracks = self._line.tracks_at(self._now.head_mp)
        return any(each.id == track and each.kind == "main" for each in tracks)

    def _known_clear(self) -> bool:
        """A signal in CTC says nothing of the track beyond the end of CTC."""
        block = self.block
        if block is None or block.shown.basic != "clear" or not self._on_main(self._now.track):
            return False
        return not block.in_ctc or self._in_ctc()

    def _follow_turnouts(self, before: Sample, now: Sample) -> None:
        low_mp, high_mp = sorted((now.head_mp, now.rear_mp))
        self.turnouts = [each for each in self.turnouts if low_mp <= each.mp <= high_mp]
        if now.track != before.track:
            near = now.head_mp - _SWITCH_WITHIN_MILES, now.head_mp + _SWITCH_WITHIN_MILES
            for each in self._line.switches.listed(*near):
                if each.mph and {each.track, each.reverse} == {before.track, now.track}:
                    self.turnouts.append(each)

    def _hear(self, event: Event, before: Sample, events: Sequence[Event]) -> None:
        if event.kind == "signal_in_sight":
            self._sight(*signal_seen(event))
        elif event.kind == "signal_passed":
            self._pass(event)
        elif event.kind == "obstruction_in_sight":
            self.obstructions_ft.append(self._now.head_ft + away_ft(event))
        elif event.kind == "flag_in_sight" and (flag := red_flag(event)):
            self._flags[flag] = self._past[-1]
        elif event.kind == "flag_passed" and (flag := red_flag(event)):
            seen = self._flags.pop(flag, None)
            if not self._permissions.passes_flag(flag) and not self._sprung(seen):
                self.stop_passed = event
        elif event.kind == "authority_exceeded" and not self._unavoidable(self._told(event)):
            self.trespass = event
        elif event.kind == "work_zone_entered":
            zone = event.text.removeprefix("Entered work zone ")
            new = (each for each in events if each.text.startswith(f"Reached work zone {zone}, "))
            told = self._told(next(new, event))
            if not self._permissions.enters(zone) and not self._unavoidable(told):
                self.trespass = event._replace(text=f"Entered work zone {zone} without permission")
        elif event.kind == "short_notice" and self._no_room(self._told(event)):
            self.surprised = self._now
        elif event.kind == "switch_run_through":
            if self._on_main(self._now.track) and self._now.track != before.track:
                self.trespass = event._replace(text=f"{event.text} onto the main track")

    def _sight(self, signal: str, aspect: str) -> None:
        shown, was = indication_of(aspect), self.next_shows if signal == self._seen[0] else None
        if not shown.restricted:
            self._warned = None
        elif was is None:
            self._warned = None if self._forewarned() else self._past[-1]
        elif _severity(shown) > _severity(was):  # it dropped
            self._warned = self._past[-1]
        self._seen = signal, aspect

    def _forewarned(self) -> bool:
        """Until it has passed a signal, a train must be ready for anything at the first."""
        return self.block is None or self.block.shown.stop_at_next or self.block.restricted

    def _pass(self, event: Event) -> None:
        (signal, aspect), now = signal_passed(event), self._now
        shown = indication_of(aspect)
        if signal == self._seen[0]:
            self._sight(signal, aspect)  # it may have dropped since it was last looked at
        warned = self._warned if signal == self._seen[0] else None
        restricted = shown.restricted
        unmade = shown.stop_first and now.head_ft - self._stood_ft > STOPS_WITHIN_FT
        if (shown.stop or unmade) and not self._permissions.passes(signal):
            if not self._unavoidable(warned):
                done = f"Passed {signal} at {aspect}" + " without stopping" * unmade
                self.stop_passed, restricted = event._replace(text=done), shown.stop_first
        if restricted and self._no_room(warned):
            self.surprised = now
        self.left = self.block
        self.block = Block(signal, shown, now, self._sign, restricted, self._in_ctc())
        self._entered[self._sign] = self.block
        self._seen, self._warned = ("", ""), None
        if shown.restricted and not unmade:
            self._stood_ft = -inf  # one stop serves for one signal

    def _told(self, event: Event) -> Moment | None:
        ago = round(notice_s(event) / SAMPLE_EVERY_S)
        return self._past[max(0, len(self._past) - 1 - ago)] if notice_s(event) < NOTICE_S else None

    def _no_room(self, then: Moment | None) -> bool:
        """From then, a full service application would not have stopped the train short of here."""
        if then is None:
            return False
        room_ft = self._now.head_ft - then.sample.head_ft
        reacting_ft = then.sample.speed_mph * FPS_PER_MPH * _REACTS_S
        return reacting_ft + self.stop_ft(room_ft, then) > room_ft

    def _unavoidable(self, then: Moment | None) -> bool:
        """There was no room, and the engineer tried, or had no time to."""
        now = self._now
        if then is None:
            return False
        braking = now.forced or now.reduction_psi >= _BRAKING_PSI or now.independent > 0.5
        return (braking or now.t_s - then.sample.t_s <= _REACTS_S) and self._no_room(then)

    def _sprung(self, seen: Moment | None) -> bool:
        """A red flag. At restricted speed it is to be expected, anywhere in the range of vision."""
        if seen and self.restricted and (sight_ft := seen.sample.sight_ft):
            if self._now.head_ft - seen.sample.head_ft >= sight_ft / 2:
                return False
        return self._unavoidable(seen)


def _lead_mp(sample: Sample, sign: int) -> float:
    return max(sign * sample.head_mp, sign * sample.rear_mp) * sign


def _severity(shown: Indication) -> int:
    return 2 if shown.stop or shown.stop_first else int(shown.restricted)

"""What an engineer has besides the cab's displays: the window, and a conductor."""

from firmware_bridge.office_messages import Position
from hil.railroad.railroad import Railroad
from hil.train import ground_work
from hil.train.conditions import Rail
from hil.train.train import Train
from onboard.events import Event, Log
from onboard.track.route import trace

SIGHT_MILES = 0.5
SIGNAL_WARNING_MILES = 4.0  # the approach signal before it tells of a stop


class Surroundings:
    def __init__(self, train: Train, railroad: Railroad, log: Log) -> None:
        self._train, self._railroad, self._log = train, railroad, log

    @property
    def facing(self) -> int:
        return self._train.facing

    @property
    def rail(self) -> Rail:
        return self._train.conditions.rail

    @property
    def track(self) -> str:
        return self._railroad.footprint.track_at_end(self.facing)

    def switch_position(self, switch_id: str) -> Position:
        railroad = self._railroad
        switches = railroad.database.territory.switch
        return railroad.position(next(each for each in switches if each.id == switch_id))

    def note_misread_switches(self, events: list[Event]) -> None:
        """Logs each switch that lies otherwise than the crew has just told PTC."""
        for told in (each.text for each in events if each.kind == "ptc_switch"):
            for switch in self._railroad.database.territory.switch:
                lies = self._railroad.position(switch)
                if told.rpartition(" ")[0] == f"Crew saw switch {switch.id}":
                    if (said := told.rpartition(" ")[2]) != lies:
                        words = f"Told PTC that switch {switch.id} was {said}, when it was {lies}"
                        self._log.add("switch_misread", words)

    def stop_short_of_mp(self, read_signals: bool) -> float | None:
        """A train in sight; and without PTC, a stop signal or the end of the route."""
        railroad, head_mp, sign = self._railroad, self._train.head_mp, self.facing
        if not read_signals and not railroad.trains:
            return None
        far_mp = head_mp + sign * SIGNAL_WARNING_MILES
        route = trace(railroad.database, self.track, head_mp, far_mp, railroad.position)
        tracks = {leg.track for leg in route.legs if abs(leg.from_mp - head_mp) < SIGHT_MILES}
        ends = (mp for leg in railroad.others_legs() if leg.track in tracks for mp in leg[1:])
        places = [mp for mp in ends if 0 < sign * (mp - head_mp) < SIGHT_MILES]
        if read_signals:
            signals = route.signals(railroad.database)
            places += [each.mp for each in signals if railroad.aspect(each) == "stop"]
            places += [route.end_mp] * (route.obstacle is not None)
        return min(places, key=lambda mp: sign * mp, default=None)

    def leave_hand_brakes(self, cars: int) -> None:
        """On that many at the head end, as the rest are let off."""
        ground_work.set_hand_brakes(self._train, cars)

    def set_hand_brakes(self, on: bool) -> None:
        train = self._train
        ground_work.set_hand_brakes(train, len(train.consist.vehicles) * on)
        self._log.add("ground", f"Hand brakes {'applied' if on else 'released'}")

"""Which track the train is on and which it will take, from the chart and the switches seen."""

from firmware_bridge.office_messages import Position
from hal.scene import Scene
from onboard.track.database import TrackDatabase
from onboard.track.features import Switch
from onboard.track.footprint import Footprint
from onboard.track.route import Route, trace
from onboard.units import FT_PER_MILE
from onboard.view import CabView

THINKS_AHEAD_MILES = 5.0
_POSITIONS: dict[str, Position] = {"normal": "normal", "reverse": "reverse"}


class Whereabouts:
    footprint: Footprint
    route: Route

    def __init__(self, chart: TrackDatabase, track: str, length_ft: float) -> None:
        self._chart, self.track, self.length_ft = chart, track, length_ft
        self._placed = False
        self.seen: dict[str, Position] = {}  # from the window
        self._shown: dict[str, Position] = {}  # by PTC

    def knows(self, switch: Switch) -> bool:
        return switch.id in self.seen or switch.id in self._shown

    def look(self, scene: Scene, view: CabView) -> None:
        """Called each second."""
        head_mp, sign = scene.head_mp, scene.sign
        if not self._placed:
            self.footprint, self._placed = Footprint(self._chart, self.track, head_mp), True
        rear_mp = head_mp - sign * self.length_ft / FT_PER_MILE
        self.footprint.move_to(head_mp, rear_mp, self._lining)
        if view.speed_mph < 0.1:  # what is out of sight may be thrown while it waits
            self.seen.clear()
        for thing in scene.things:
            if thing.kind == "switch" and thing.shows in _POSITIONS:
                self.seen[thing.id] = _POSITIONS[thing.shows]
        displayed = view.ahead.outlook.switches if view.ahead else ()
        self._shown = {each.id: each.position for each in displayed if each.position}
        self.track, far_mp = self.footprint.track_at_end(sign), head_mp + sign * THINKS_AHEAD_MILES
        self.route = trace(self._chart, self.track, head_mp, far_mp, self._lining)

    def _lining(self, switch: Switch, needed: Position | None) -> Position:
        """One that has not been seen is expected to lie for the straight route."""
        return self._shown.get(switch.id) or self.seen.get(switch.id) or needed or "normal"

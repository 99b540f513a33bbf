"""Which track each part of a train is on."""

from firmware_bridge.office_messages import Position
from onboard.track.database import TrackDatabase
from onboard.track.features import Switch
from onboard.track.route import Leg, Lining, Passage, Route, trace


def lined_for_the_move(switch: Switch, needed: Position | None) -> Position:
    return needed or "normal"


class Footprint:
    """Its legs run from the lower milepost to the higher."""

    def __init__(self, database: TrackDatabase, track: str, mp: float) -> None:
        self._database = database
        self.legs = [Leg(track, mp, mp)]
        self.passages: list[Passage] = []

    def track_at_end(self, sign: int) -> str:
        return self.legs[-1 if sign > 0 else 0].track

    def track_at(self, mp: float, sign: int) -> str:
        """The one from which a move this way goes on."""
        legs = self.legs[::sign]
        ends_mp = (leg.to_mp if sign > 0 else leg.from_mp for leg in legs)
        reached = (
            leg for leg, end_mp in zip(legs, ends_mp, strict=True) if sign * end_mp > sign * mp
        )
        return next(reached, legs[-1]).track

    def move_to(self, one_mp: float, other_mp: float, lining: Lining) -> Route | None:
        """Cover this stretch. Returns the route that met an obstacle on the way, if one did."""
        low_mp, high_mp = sorted((one_mp, other_mp))
        blocked = [self._extend(1, high_mp, lining), self._extend(-1, low_mp, lining)]
        self.legs = [
            Leg(leg.track, max(leg.from_mp, low_mp), min(leg.to_mp, high_mp))
            for leg in self.legs
            if leg.to_mp >= low_mp and leg.from_mp <= high_mp
        ]
        self.passages = [each for each in self.passages if low_mp <= each.switch.mp <= high_mp]
        return blocked[0] or blocked[1]

    def _extend(self, sign: int, to_mp: float, lining: Lining) -> Route | None:
        end = self.legs[-1].to_mp if sign > 0 else self.legs[0].from_mp
        if sign * to_mp <= sign * end:
            return None
        route = trace(self._database, self.track_at_end(sign), end, to_mp, lining)
        blocked = route if route.obstacle else None
        if route.switch is not None:  # the train goes through it regardless
            route = trace(self._database, self.track_at_end(sign), end, to_mp, lined_for_the_move)
        self.passages += route.passages
        for leg in [*route.legs[:-1], route.legs[-1]._replace(to_mp=to_mp)]:
            self._add(sign, Leg(leg.track, *sorted(leg[1:])))
        return blocked

    def _add(self, sign: int, leg: Leg) -> None:
        at = -1 if sign > 0 else 0
        last = self.legs[at]
        if last.track == leg.track:
            self.legs[at] = Leg(
                leg.track, min(last.from_mp, leg.from_mp), max(last.to_mp, leg.to_mp)
            )
        else:
            self.legs.insert(len(self.legs) if sign > 0 else 0, leg)

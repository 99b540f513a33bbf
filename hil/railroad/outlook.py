"""The true line ahead of the leading end, kept up as the train moves."""

from collections.abc import Callable
from copy import copy
from math import ceil, floor

from firmware_bridge.frames import StandControls
from firmware_bridge.office_messages import TrainType
from hal.scene import Headlight, Scene
from hil.files.scenario.file import Start
from hil.railroad.flags import Flag, flags_of
from hil.railroad.lie import TURNOUT_FT
from hil.railroad.perspective import scene_of
from hil.railroad.railroad import Railroad
from hil.railroad.scenery import signals_along
from hil.railroad.sight import farthest_ft, is_night
from hil.railroad.situation import Light, Met, Situation, Way
from hil.train.train import Train
from onboard.track.features import Switch
from onboard.track.route import Leg, trace
from onboard.units import FT_PER_MILE

UNDER_WAY_MPH = 1.0  # below this the reverser says which end leads, so slack does not turn the view
_SPARE_MILES = 1.0  # a way serves for this far


def headlight_of(controls: StandControls) -> Headlight:
    return "bright" if controls.headlight == "not_fitted" else controls.headlight


class Outlook:
    def __init__(
        self,
        train: Train,
        railroad: Railroad,
        start: Start,
        train_type: TrainType,
        controls: Callable[[], StandControls],
        now_s: Callable[[], float],
    ) -> None:
        self._train, self._railroad, self._controls, self._now_s = train, railroad, controls, now_s
        self._start_s, self._train_type = start.time_s, train_type
        self.visibility_ft = start.visibility_ft
        self._way: Way | None = None
        self._made_for: tuple[object, ...] = ()
        self._switches: list[Switch] = []
        self._positions: list[object] = []
        self._serves = 0.0, 0.0

    def standpoint(self) -> tuple[float, Way, Light]:
        """The leading end's milepost, the way on from it, and the light."""
        train, controls = self._train, self._controls()
        mph, headlight = train.gauges.speed_mph, headlight_of(controls)
        shoving = mph < 0 if abs(mph) >= UNDER_WAY_MPH else controls.reverser == "reverse"
        if shoving and not train.consist.vehicles[-1].working:
            headlight = "dim"  # the lantern of whoever rides the leading car
        light = Light(self.visibility_ft, is_night(self._start_s + self._now_s()), headlight)
        mp, sign = (train.rear_mp, -train.facing) if shoving else (train.head_mp, train.facing)
        return mp, self._way_from(mp, sign, farthest_ft(light) / FT_PER_MILE), light

    def situation(self) -> tuple[float, Situation]:
        return self._situation_at(*self.standpoint())

    def scene_from(self, mp: float) -> Scene:
        """From a place within the train, looking toward its leading end."""
        lead_mp, way, light = self.standpoint()
        light = light._replace(headlight=headlight_of(self._controls()))
        # Round figures, so that the same way comes of it for a while.
        from_mp = way.sign * floor(way.sign * mp * 10) / 10
        miles = ceil(abs(lead_mp - from_mp) + farthest_ft(light) / FT_PER_MILE)
        way = copy(self)._traced(from_mp, way.sign, miles)
        situation = self._situation_at(mp, way, light)[1]
        return scene_of(self._railroad.database, situation, mp, self._now_s())

    def _situation_at(self, mp: float, way: Way, light: Light) -> tuple[float, Situation]:
        railroad = self._railroad
        far = way.sign * mp + farthest_ft(light) / FT_PER_MILE + _SPARE_MILES / 10
        aspects = tuple(
            (each.id, railroad.aspect(each))
            for each in signals_along(railroad.database, way)
            if way.sign * mp <= way.sign * each.mp <= far
        )
        shoving = way.sign != self._train.facing
        return mp, Situation(way, light, shoving, aspects, self.trains_near(way))

    def scene(self, rails: bool = True) -> Scene:
        mp, situation = self.situation()
        return scene_of(self._railroad.database, situation, mp, self._now_s(), rails)

    def trains_near(self, way: Way) -> tuple[Met, ...]:
        low_mp, high_mp = sorted((way.legs[0].from_mp, way.to_mp))
        return tuple(
            Met(name, tuple(legs), other.rising, mph, at_s, other.lit, other.fouls)
            for name, other in self._railroad.occupants()
            if (legs := other.footprint.legs)[0].from_mp <= high_mp and legs[-1].to_mp >= low_mp
            for mph in [other.moving_mph]
            for at_s in [self._railroad.moved_s if mph else 0.0]
        )

    def flags(self) -> list[Flag]:
        railroad = self._railroad
        return [*railroad.flags.values(), *flags_of(railroad.bulletins.values(), railroad.database)]

    def _way_from(self, mp: float, sign: int, miles: float) -> Way:
        railroad = self._railroad
        track = railroad.footprint.track_at_end(sign)
        wanted = sign, track, miles, railroad.revision, railroad.bulletins_version, *railroad.flags
        if (
            self._way is None
            or wanted != self._made_for
            or not self._serves[0] <= sign * mp <= self._serves[1]
            or self._positions != [railroad.position(each) for each in self._switches]
        ):
            self._made_for, self._way = wanted, self._traced(mp, sign, miles)
        return self._way

    def _traced(self, mp: float, sign: int, miles: float) -> Way:
        railroad, database = self._railroad, self._railroad.database
        under = [Leg(leg.track, *leg[1:][::sign]) for leg in railroad.footprint.legs[::sign]]
        track, began_mp, end_mp = under.pop()
        to_mp = mp + sign * (miles + _SPARE_MILES)
        route = trace(database, track, end_mp, to_mp, railroad.position)
        legs = [*under, route.legs[0]._replace(from_mp=began_mp), *route.legs[1:]]
        behind = sign * mp - 2 * TURNOUT_FT / FT_PER_MILE
        legs = [leg for leg in legs if sign * leg.to_mp > behind] or legs[-1:]
        legs[0] = legs[0]._replace(from_mp=sign * max(sign * legs[0].from_mp, behind))
        self._switches = database.switches.between(legs[0].from_mp, to_mp)
        positions = [railroad.position(each) for each in self._switches]
        self._positions = [*positions]
        last = sign * mp + _SPARE_MILES
        if route.switch:  # once through it, the way goes on
            last = min(last, sign * route.switch.mp)
        self._serves = sign * mp - TURNOUT_FT / FT_PER_MILE / 10, last
        return Way(
            rising=sign > 0,
            legs=tuple(legs),
            ends="switch_against"
            if route.switch
            else "end_of_track"
            if route.obstacle
            else "beyond_sight",
            to_mp=to_mp,
            switches=tuple(zip((each.id for each in self._switches), positions, strict=True)),
            flags=tuple(
                each
                for each in self.flags()
                if each.sign in (0, sign) and behind <= sign * each.mp <= sign * to_mp
            ),
            train_type=self._train_type,
            derails=railroad.derails.facing(legs[0].from_mp, to_mp, sign),
        )


class Lookout:
    """The eyes of whoever is at the leading end. It gives the scene, and nothing else."""

    def __init__(self, outlook: Outlook) -> None:
        self._outlook = outlook

    def scene(self, rails: bool = True) -> Scene:
        return self._outlook.scene(rails)

"""All that can change in the view ahead, as plain data. With the territory it gives the scene."""

from typing import Literal, NamedTuple

from msgspec import Struct

from firmware_bridge.office_messages import Aspect, Position, TrainType
from hal.scene import Headlight
from hil.railroad.derails import SeenDerail
from hil.railroad.flags import Flag
from onboard.track.route import Leg


class Way(Struct, frozen=True, cache_hash=True):
    """The route as the switches lie, from a little behind the leading end to beyond its sight."""

    rising: bool  # toward higher mileposts
    legs: tuple[Leg, ...]  # in the direction of travel
    ends: Literal["beyond_sight", "end_of_track", "switch_against"]
    to_mp: float  # how far was looked, even if the legs end sooner
    switches: tuple[tuple[str, Position], ...]
    flags: tuple[Flag, ...]
    train_type: TrainType  # whose speeds the boards give
    derails: tuple[SeenDerail, ...] = ()  # those that face us

    @property
    def sign(self) -> int:
        return 1 if self.rising else -1

    def holds(self, track: str | None, mp: float) -> bool:
        return any(
            track in (None, leg.track) and min(leg[1:]) <= mp <= max(leg[1:]) for leg in self.legs
        )


class Light(NamedTuple):
    visibility_ft: float | None  # None: the air is clear
    night: bool
    headlight: Headlight


class Met(NamedTuple):
    """Another train. Its legs run from the lower milepost to the higher."""

    id: str
    legs: tuple[Leg, ...]
    rising: bool
    mph: float
    at_s: float  # when it was there, if it is moving
    lit: bool = True  # a cut of cars shows no light
    fouls: tuple[Leg, ...] = ()  # of other tracks, beside a switch


class Situation(Struct, frozen=True):
    way: Way
    light: Light
    shoving: bool  # the rear leads
    aspects: tuple[tuple[str, Aspect], ...]
    trains: tuple[Met, ...]

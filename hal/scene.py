"""What is seen from the cab's window. It comes from the true line, and the onboard never has it.

Places are in feet from the railhead under the leading end: `ahead_ft` along the line, `right_ft`
across the way that the cab faces, and `up_ft`.
"""

from typing import Literal, NamedTuple

from msgspec import Struct

Colour = Literal["red", "yellow", "green", "lunar", "dark"]
Headlight = Literal["bright", "dim", "off"]
Kind = Literal[
    "signal", "milepost", "speed_board", "whistle_post", "road_crossing", "railroad_crossing",
    "flag", "switch", "portal", "train", "end_of_track", "yard_limit", "station", "derail",
]  # fmt: skip


class Lamp(NamedTuple):
    colour: Colour
    flashing: bool = False


class Point(NamedTuple):
    ahead_ft: float
    right_ft: float
    up_ft: float


class Rails(Struct, frozen=True):
    """One track's centre line, nearest first. `ours` is the route as the switches lie."""

    points: tuple[Point, ...]
    ours: bool = False


class Thing(Struct, frozen=True):
    kind: Kind
    at: Point  # on the centre line of the track that it belongs to
    mp: float
    ours: bool = True  # it governs our route, or stands on it
    id: str = ""
    # A signal's aspect; a flag's colour; a switch's position; "in" or "out" for a portal or a
    # yard limit; "head" or "rear" for the end of a train that faces us, "cars" for a cut's, and
    # "own" for that of the cars that we push; "on" or "off" for a derail; else a board's words.
    shows: str = ""
    lamps: tuple[Lamp, ...] = ()  # top first
    plate: bool = False  # a signal's number plate
    length_ft: float = 0.0  # of a train


class Scene(Struct, frozen=True):
    """Nothing that is out of sight is in it."""

    head_mp: float
    sign: int  # 1 if the cab looks toward higher mileposts
    sight_ft: float  # how far off something on our route would be seen
    visibility_ft: float  # how far the air and the light allow, on straight and level track
    night: bool = False
    fog: bool = False
    in_tunnel: bool = False
    headlight: Headlight = "bright"
    rails: tuple[Rails, ...] = ()
    things: tuple[Thing, ...] = ()  # nearest first
    lamps_ft: float = 0.0  # how far off a lit lamp would be seen: in the dark, beyond `sight_ft`
    shoving: bool = False  # the rear leads, and the view is toward it or from it

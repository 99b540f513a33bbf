"""The things that a territory file places along its line."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from firmware_bridge.office_messages import TrainType
from hal.files.toml_model import Mistake, Name, Prose, Table

Direction = Literal["increasing", "decreasing"]
SIGNS: dict[Direction, int] = {"increasing": 1, "decreasing": -1}
DIRECTIONS = {sign: direction for direction, sign in SIGNS.items()}

STEEPEST_PERCENT, SHARPEST_DEGREES = 8, 30

Milepost = Annotated[float, Field(ge=-10_000, le=10_000)]
Mph = Annotated[float, Field(ge=1, le=150)]


class Feature(Table):
    invented: bool = False
    note: Prose = ""


class Stretch(Feature):
    from_mp: Milepost
    to_mp: Milepost

    @model_validator(mode="after")
    def _runs_upward(self) -> Self:
        if self.to_mp < self.from_mp:
            cause = f"to_mp {self.to_mp:g} is below from_mp {self.from_mp:g}"
            raise Mistake(cause, "Give the lower milepost first.", ("to_mp",))
        return self

    def holds(self, mp: float) -> bool:
        return self.from_mp <= mp <= self.to_mp


class Place(Feature):
    id: Name
    mp: Milepost


class Grade(Stretch):
    percent: float = Field(ge=-STEEPEST_PERCENT, le=STEEPEST_PERCENT)


class Curve(Stretch):
    degrees: float = Field(ge=0, le=SHARPEST_DEGREES)
    hand: Literal["left", "right"] | None = None  # toward higher mileposts; only the view uses it


class Speed(Stretch):
    mph: Mph
    head_end_only: bool = False
    track: Name | None = None
    direction: Direction | None = None
    trains: list[TrainType] | None = None


class Track(Stretch):
    id: Name
    kind: Literal["main", "siding", "yard", "industry"] = "main"


class Limit(Stretch):
    kind: Literal["ctc", "yard", "interlocking", "tunnel"]
    name: Prose = ""
    track: Name | None = None
    hours: str | None = Field(
        default=None, pattern=r"^([01]\d|2[0-3])[0-5]\d-([01]\d|2[0-3])[0-5]\d$"
    )

    def in_force(self, local_time_s: int) -> bool:
        if self.hours is None:
            return True
        begins, ends = map(int, self.hours.split("-"))
        now = local_time_s // 3600 * 100 + local_time_s // 60 % 60
        return begins <= now <= ends if begins <= ends else now >= begins or now <= ends


class Signal(Place):
    direction: Direction
    kind: Literal["absolute", "permissive"] = "absolute"
    track: Name | None = None
    plate: bool = False  # a number plate: its red is stop and proceed
    four_aspect: bool = False  # it shows approach medium before an approach

    @model_validator(mode="after")
    def _only_a_permissive_signal_has_a_plate(self) -> Self:
        if self.plate and self.kind == "absolute":
            remedy = 'Add kind = "permissive", or take the plate away.'
            raise Mistake("an absolute signal has no number plate", remedy, ("plate",))
        return self


class Switch(Place):
    """A train on `track`, moving in the `facing` direction, goes on to `normal` or `reverse`."""

    track: Name
    facing: Direction
    normal: Name | None = None  # absent: `track` goes on
    reverse: Name
    kind: Literal["power", "spring", "hand", "electric_lock"] = "power"
    mph: Mph | None = None  # when reversed
    monitored: bool = True

    @property
    def normal_track(self) -> str:
        return self.normal or self.track


class Derail(Place):
    """While it is on, it derails what moves over it on `track` in the `facing` direction."""

    track: Name
    facing: Direction
    on: bool = True


class Crossing(Place):
    kind: Literal["road", "railroad"] = "road"
    quiet: bool = False


class Detector(Place):
    kind: Literal["hot_box", "dragging_equipment", "wheel_impact"] = "hot_box"
    track: Name | None = None


class SurveyPoint(Feature):
    mp: Milepost
    lat: float = Field(ge=-85, le=85)
    lon: float = Field(ge=-180, le=180)


class Reduction(Table):
    from_mph: Mph
    to_mph: Mph
    mph: Mph


class Restriction(Feature):
    """A lower speed over the whole territory, for a train that meets every condition given."""

    name: Name
    at_or_below_f: float | None = None
    over_net_tons: float | None = None
    equipment: Name | None = None
    cars: int = Field(default=1, ge=1)  # that must be so heavy, or of that equipment
    or_unit_train: bool = False  # or every car, however few
    tracks: list[Name] | None = None
    other_than_main: bool = False
    mph: Mph | None = None
    reduce: list[Reduction] = []

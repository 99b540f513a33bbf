"""What a train and its back office say to each other.

These messages are Headend's own. They are not the railroads' interoperable ones.
"""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, JsonValue

BasicAspect = Literal["stop", "restricting", "approach", "clear"]  # that every reader knows
Aspect = Literal[  # the most restrictive first
    "stop",
    "stop_and_proceed",
    "restricting",
    "diverging_approach",
    "approach",
    "approach_diverging",
    "approach_medium",
    "diverging_clear",
    "clear",
]
Position = Literal["normal", "reverse"]
TrainType = Literal["freight", "intermodal", "passenger"]
Text = Annotated[str, Field(max_length=200, pattern=r"^[^\x00-\x1f\x7f-\x9f]*$")]
Milepost = Annotated[float, Field(ge=-100_000, le=100_000)]


class Message(BaseModel):
    """A reader passes over keys that it does not know, so that later versions can add some."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, defer_build=True)


class Report(Message):
    """From the train: where it is, and which versions of the office's data it holds."""

    kind: Literal["report"] = "report"
    state: Text
    head_mp: Milepost | None = None
    employee: Text | None = None
    train_id: Text | None = None
    consist_version: int | None = None
    bulletins_version: int | None = None
    track_version: Text | None = None  # given only when the train could take new track data


class Authority(Message):
    from_mp: Milepost
    to_mp: Milepost


class Status(Message):
    """The office's answer to each report. A wayside that is silent is left out."""

    kind: Literal["status"] = "status"
    signals: dict[Text, BasicAspect] = {}
    aspects: dict[Text, Text] = Field(  # in full, of those signals whose aspect is not basic
        default={}, exclude_if=lambda aspects: not aspects
    )
    switches: dict[Text, Position] = {}
    authority: Authority | None = None  # none: the whole territory
    consist_version: int
    bulletins_version: int
    track_version: Text
    software_version: int = 1
    local_time_s: int = Field(default=0, ge=0, lt=86_400)
    temperature_f: float = 68.0
    outage: bool = False


class LogOn(Message):
    """The answer to a report that names an employee but no train yet."""

    kind: Literal["log_on"] = "log_on"
    employee: Text
    accepted: bool
    train_ids: list[Text] = Field(default=[], max_length=6)


class Block(Message):
    """Vehicles that stand together and are alike."""

    count: int = Field(ge=1, le=2000)
    tons: float = Field(ge=1, le=2000)
    length_ft: float = Field(ge=10, le=1000)
    axles: int = Field(ge=2, le=100)
    loaded_tons: float = Field(ge=1, le=2000)
    net_tons: float = Field(default=0, ge=0, le=2000)
    role: Literal["car", "lead", "remote", "helper", "dead"] = "car"
    operative: bool = True
    dynamic_fade_mph: float = Field(default=0, ge=0, le=100)
    equipment: Text = ""
    braking_ratio: float | None = Field(
        default=None, ge=0.02, le=0.4, exclude_if=lambda ratio: ratio is None
    )
    ahead: bool = Field(default=False, exclude_if=lambda ahead: not ahead)  # on the cab's nose


class ConsistReport(Message):
    kind: Literal["consist"] = "consist"
    version: int
    train_id: Text
    train_type: TrainType
    max_mph: float = Field(gt=0, le=200)
    blocks: list[Block] = Field(min_length=1, max_length=2000)


class Bulletin(Message):
    id: Text
    kind: Literal["speed", "work_zone", "cut_out"]
    from_mp: Milepost
    to_mp: Milepost
    mph: float | None = Field(default=None, gt=0, le=200)
    track: Text | None = None
    head_end_only: bool = False


class Bulletins(Message):
    """Every bulletin in force; one that is left out is void."""

    kind: Literal["bulletins"] = "bulletins"
    version: int
    bulletins: list[Bulletin] = Field(max_length=1000)


class TrackData(Message):
    kind: Literal["track_data"] = "track_data"
    territory: dict[str, JsonValue]  # the keys of a territory file


Body = Report | Status | LogOn | ConsistReport | Bulletins | TrackData


class Envelope(Message):
    format: Literal[1] = 1
    session: Text  # chosen by the train each time it starts
    sequence: int = Field(ge=0)
    clock_s: float  # the train's clock: in a report its own, from the office the latest heard
    body: Body = Field(discriminator="kind")

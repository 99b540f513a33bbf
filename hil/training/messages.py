"""What a desk and a cab say to each other, a line of JSON each way."""

from pathlib import Path

from platformdirs import user_state_path
from pydantic import BaseModel, Field

HOST = "127.0.0.1"
LONGEST_NAME = 60  # of a trainee


def register() -> Path:
    """Each open cab leaves its address here, in a file that only its own user can read."""
    return user_state_path("headend") / "cabs"


class Address(BaseModel):
    format: int = 1
    port: int = Field(ge=1, le=65535)
    secret: str


class Order(BaseModel):
    """One with nothing in it only asks for the status."""

    secret: str = ""
    step: str | None = None  # as a scenario would have it
    paused: bool | None = None
    back_to_s: float | None = Field(default=None, allow_inf_nan=False)


class CutShown(BaseModel):
    id: str
    from_mp: float
    to_mp: float
    track: str
    cars: int
    hand_brakes: int
    mph: float


class Line(BaseModel):
    """Where things are, by milepost."""

    from_mp: float
    to_mp: float
    rear_mp: float
    signals_mp: dict[str, float]
    bulletins: dict[str, tuple[float, float]]
    trains: dict[str, tuple[float, float]]  # the others
    track: str = ""  # of the rear
    cuts: list[CutShown] = []


class Status(BaseModel):
    refusal: str = ""
    trainee: str
    title: str
    state: str
    t_s: float
    milepost: float
    ahead: int  # 1 if the mileposts rise ahead
    speed_mph: float
    limit_mph: float | None
    handles: str
    score: int
    missed_cycles: int
    cars: int
    pipe_psi: list[float]  # these three are by vehicle, head end first
    cylinder_psi: list[float]
    coupler_klb: list[float]  # draft is positive
    signals: dict[str, str]  # those ahead, nearest first
    switches: dict[str, str]
    faults: list[str]
    findings: list[tuple[float, str]]
    events: list[tuple[float, str]]
    calls: list[tuple[float, str]] = []  # all that was said on the radio, the latest last
    unanswered: list[str] = []  # the crew's calls that await an answer, the next to have it first
    by_hand: list[str] = []  # whose part the desk has taken
    line: Line | None = None  # a cab of release 0.1.0 sends none
    cab_at: int = 0  # how many vehicles are on the nose
    job: str = ""  # the ground crew's
    ground_call: str = ""  # the conductor's, in force
    jobs: dict[str, str] = {}  # the words of each that can be asked for

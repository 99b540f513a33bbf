"""What the onboard holds when it starts: its own data, and what the last crew left set."""

from dataclasses import dataclass
from typing import Literal

from onboard.rules.profile import Rules
from onboard.track.database import TrackDatabase

PtcStart = Literal["active", "off", "cut_out"]


@dataclass(frozen=True)
class Handover:
    database: TrackDatabase
    rules: Rules
    key: bytes
    locomotive: str
    session: str
    employee: str
    ptc: PtcStart = "off"
    train_id: str | None = None  # these three matter only if PTC has been initialised
    track: str | None = None
    facing: int | None = None
    departure_test_due: bool = True
    eot_armed_to: int | None = None
    overspeed_mph: float = 77.0
    milepost: float | None = None  # where it was on that track

"""What a researcher's predictor is given, and what it must answer."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple


class ReportedVehicle(NamedTuple):
    locomotive: bool
    tons: float
    loaded_tons: float  # the weight for which its brakes are built
    length_ft: float
    operative: bool


@dataclass(frozen=True)
class ReportedTrain:
    """The consist as the office reports it, head end first."""

    vehicles: tuple[ReportedVehicle, ...]
    passenger: bool

    @property
    def tons(self) -> float:
        return sum(each.tons for each in self.vehicles)

    @property
    def length_ft(self) -> float:
        return sum(each.length_ft for each in self.vehicles)


@dataclass(frozen=True)
class Reading:
    """What the sensors say, errors and all."""

    t_s: float
    speed_mph: float
    er_psi: float
    bp_psi: float
    bc_psi: float
    rear_psi: float
    flow_cfm: float
    effort_klb: float  # of the lead locomotives; dynamic brake is negative
    remote_effort_klb: float
    penalty: bool
    # The track database's mean grade between two distances ahead of the leading end. Uphill is
    # positive, and the train lies behind zero.
    grade_percent: Callable[[float, float], float]


class Predictor:
    """Subclass this. One is made for each run, and is given a reading each second."""

    def __init__(self, train: ReportedTrain) -> None:
        self.train = train

    def stopping_ft(self, reading: Reading) -> float:
        """The room to leave for a penalty now. It is applied when the target is this near."""
        raise NotImplementedError

    def needs_emergency(self, reading: Reading, target_ft: float) -> bool:
        """Asked during the penalty."""
        return False

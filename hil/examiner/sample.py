"""The trace columns that the examiner reads, with their types."""

from dataclasses import dataclass, fields
from operator import itemgetter
from typing import Any

from hil.files.scenario.columns import Row

SAMPLE_EVERY_S = 0.5


@dataclass(slots=True)
class Sample:
    t_s: float
    head_mp: float
    rear_mp: float
    head_ft: float
    track: str
    speed_mph: float
    rear_speed_mph: float
    mr_psi: float
    er_psi: float
    bp_psi: float
    bp_rear_psi: float
    bc_psi: float
    flow_cfm: float
    car_bc_front_psi: float
    car_bc_rear_psi: float
    aux_rear_psi: float
    max_draft_klb: float
    max_buff_klb: float
    effort_klb: float
    horn: int
    penalty: int
    emergency: int
    wheel_slip: int
    ptc_state: str | None  # the onboard's columns are blank if it sends no view
    ptc_banner: str | None
    ptc_limit_mph: float | None
    eot_psi: float | None
    eot_status: str | None
    throttle: int
    dynamic: float
    reverser: str
    automatic: str
    independent: float
    bail: int
    sand: int
    regulating_psi: float
    cut_out_valve: str
    isolated: int
    cut_out: str
    exhausting: int
    motors_hot: int
    hand_brakes: int
    retainers: int
    cars_cut_out: int
    dynamic_axles: int
    slow_order_mph: float | None
    equipment_mph: float | None
    ground_job: str
    stand_heard: int | None  # these three are blank in a recording that lacks them
    horn_lever: int | None
    eot_switch: int | None
    sight_ft: float | None = None  # and so are these three
    next_signal: str | None = None
    headlight: str | None = None

    @property
    def reduction_psi(self) -> float:
        return self.regulating_psi - self.er_psi

    @property
    def released(self) -> bool:
        return self.automatic in ("release", "running")

    @property
    def moving(self) -> bool:
        return self.speed_mph >= 0.5

    @property
    def pulling(self) -> bool:
        """In power, either way. With the reverser centred the throttle only speeds the engine."""
        return self.throttle > 0 and self.reverser != "neutral"

    @property
    def forced(self) -> bool:
        """The brakes are no longer the engineer's to handle."""
        return bool(self.penalty or self.emergency or self.automatic == "emergency")


SAMPLED = tuple(each.name for each in fields(Sample))
_in_order: Any = itemgetter(*SAMPLED)


def sample_of(row: Row) -> Sample:
    return Sample(*_in_order(row))

"""The records that the predictor's kernels work on."""

from dataclasses import dataclass

SECTIONS = 8

# What the onboard is unsure of, as rows of its estimate and of that estimate's covariance.
SPEED, EFFICIENCY, BIAS, LAG, OFFSET = range(5)
UNKNOWNS = 5


@dataclass
class Section:
    """An eighth of the train's length, with its cars' brakes taken as one."""

    shoe_fps2_per_psi: float  # its shoe force over the whole train's mass
    from_valve_ft: float
    fall_psi_per_s: float
    overrun_psi: float
    recharge_s: float
    gradient_share: float
    applied: bool
    wait_s: float  # until the newest wave arrives
    releasing: bool  # a release runs ahead of that wave
    release_wait_s: float
    pipe_psi: float
    aux_psi: float  # while applied, the charge that the application began with
    reserve_psi: float
    cylinder_psi: float


@dataclass
class Model:
    """The train as a whole."""

    fps2_per_klb: float
    gravity_fps2: float
    rolling_fps2: float
    flange_per_s: float
    wind_per_ft: float
    lead_shoe_fps2_per_psi: float
    remote_shoe_fps2_per_psi: float
    dynamic_fade_fps: float
    heat_per_work: float
    reach_ft: float  # the longest run of pipe that one valve feeds
    length_ft: float
    graduated: bool
    efficiency_sigma: float
    lag_sigma_s: float
    slack_sigma_fps: float
    slack_ft: float
    switched: bool  # so nothing is known of the air in its cars, but what the gauges show
    cars_per_valve: float
    released_s: float
    rear_dry: bool  # the air of a switched train does not reach its rear
    begun: bool
    braking: bool
    emergency: bool
    turning_psi: float  # the highest equalizing pressure since a release, or lowest since applying
    leak_cfm: float
    wheel_heat: float
    shoes_fps2: float
    effort_fps2: float
    effort_rise_fps3: float
    rear_was_psi: float  # when the rear last answered an application
    rear_overdue_s: float
    grade_origin_ft: float


@dataclass(slots=True)
class Sensed:
    """One reading of everything that bears on a stop, along the direction of travel."""

    place_ft: float = 0.0
    place_sigma_ft: float = 0.0
    speed_fps: float = 0.0
    er_psi: float = 0.0
    bp_psi: float = 0.0
    bc_psi: float = 0.0
    flow_cfm: float = 0.0
    rear_psi: float = -1.0  # below zero when it is not known
    regulating_psi: float = 90.0
    penalty_psi: float = 64.0
    effort_klb: float = 0.0
    remote_effort_klb: float = 0.0
    bail: bool = False
    penalty: bool = False
    emergency: bool = False
    slipping: bool = False
    remotes_unlinked: bool = False

"""The records that the train's kernels step. SI units; pressures are above the atmosphere.

An amount of air is its pressure times its volume (Pa·m³), since the air is isothermal.
"""

from dataclasses import dataclass

from msgspec import Struct

# Air.valve
NO_VALVE, FREIGHT_VALVE, GRADUATED_VALVE, LOCOMOTIVE_VALVE = range(4)
# Air.mode
RELEASED, SERVICE, EMERGENCY = range(3)
# Group.role
LEAD, REMOTE, HELPER = range(3)


@dataclass
class Air:
    """One vehicle's length of brake pipe and its brake equipment."""

    pipe_pa: float
    pipe_m3: float
    pipe_per_m3: float
    flow: float  # air passing each second to the vehicle behind
    flow_gain: float  # A·c²/L of the joint behind; zero where it is closed or parted
    leak_per_s: float
    quick_action_pa: float  # lags the pipe, so the difference measures its rate of fall
    last_fall_pa: float
    vent_lift: float
    vent_open_s: float
    valve: int
    mode: int
    aux_pa: float
    emergency_pa: float
    reference_pa: float  # the charge that a graduated or locomotive valve measures from
    cylinder_air: float
    cylinder_pa: float
    cylinder_leak_per_s: float
    quick_service_lift: float
    bulb_air: float  # what quick service may still take from the pipe
    accelerated_release_s: float
    retained_pa: float
    exhaust_per_s: float
    exhausted_air: float


@dataclass
class Body:
    """One vehicle as a mass, with its shoes and the coupler behind it."""

    travel_m: float
    speed_mps: float
    mass_kg: float
    per_kg: float
    push_n: float  # gravity and traction
    drag_n: float  # everything that only opposes motion
    coupler_n: float  # draft is positive
    sustained_n: float
    knuckle_n: float
    stiffness_n_per_m: float
    damping_ns_per_m: float
    parted: bool
    behind_m: float  # from the head end to this vehicle's middle, with the slack centred
    segment: int
    rolling_n: float
    flange_ns_per_m: float
    wind_ns2_per_m2: float
    shoe_n_per_pa: float
    hand_brake_n: float
    ice: float  # the share of shoe friction lost to snow
    wheel_rise_k: float
    wheel_j_per_k: float
    effort_n: float


@dataclass
class Unit:
    """One locomotive."""

    at: int
    group: int
    place: int  # counted from the front of its group
    online: bool
    rail_w: float
    starting_n: float
    adhesion: float
    dynamic_n: float
    dynamic_full_mps: float
    dynamic_fade_mps: float
    continuous_n: float  # zero where short-time ratings do not apply
    dynamic_failed: bool
    load: float  # -1 in full dynamic brake to 1 in full throttle
    slipping: bool
    motor_heat: float  # 1 when the short-time rating is used up
    fuel_j: float
    lapped_pa: float
    automatic_pa: float


class Drive(Struct):
    """What the engineer's end of the train is being told to do."""

    equalizing_pa: float = 0.0
    independent_pa: float = 0.0
    throttle: int = 0
    dynamic: float = 0.0
    reverser: int = 0
    valve_cut_in: bool = True
    vent: bool = False
    bail: bool = False
    sand: bool = False
    penalty: bool = False
    emergency: bool = False
    remote_throttle: int = 0
    remote_dynamic: float = 0.0
    rear_vent: bool = False


@dataclass
class Group:
    """Locomotives coupled together, with the brake valve and main reservoir that they share."""

    at: int
    role: int
    main_pa: float
    main_m3: float
    compressor_flow: float
    compressing: bool
    compressed_air: float
    equalizing_pa: float
    supply_flow: float
    exhaust_flow: float
    target_pa: float
    independent_pa: float
    throttle: int
    dynamic: float
    reverser: int
    valve_cut_in: bool
    vent: bool
    bail: bool
    sand: bool
    braking_hard: bool  # a penalty or an emergency
    linked: bool
    poll_s: float
    usual_flow: float


@dataclass
class Segment:
    """Track of one grade and curvature, measured along the train's forward direction."""

    end_m: float
    grade: float
    curve_drag: float


@dataclass
class WholeTrain:
    """What holds for the whole train."""

    step_s: float
    steps_per_cycle: int
    rail_adhesion: float
    shoe_friction: float
    build_up_time: float
    snowing: bool
    graduated_release: bool
    max_draft_n: float
    max_buff_n: float
    broken_knuckles: int
    unloading_s: float
    run_m: float
    wheel_m: float
    wheel_creep: float
    front_car: int
    rear_car: int

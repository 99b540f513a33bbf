"""The trace's columns. New ones go at the end."""

from collections.abc import Mapping
from typing import get_args

from firmware_bridge.frames import Automatic, CutOutValve, Reverser
from hal.scene import Headlight
from onboard import alerter, head_of_train
from onboard.ptc.states import State

Value = float | str | None
Row = Mapping[str, Value]

COLUMNS = (
    "t_s", "head_mp", "head_ft", "speed_mph", "mr_psi", "er_psi", "bp_psi", "bp_rear_psi",
    "bc_psi", "flow_cfm", "car_bc_front_psi", "car_bc_rear_psi", "aux_rear_psi",
    "max_draft_klb", "max_buff_klb", "horn", "penalty", "emergency", "pcs_open",
    "alerter", "ptc_state", "ptc_banner", "eot_psi", "eot_status",
    "ptc_prompt", "ptc_target", "ptc_limit_mph", "recovery",
    "track", "rear_mp", "rear_speed_mph", "effort_klb", "wheel_slip", "broken_knuckles",
    "fuel_gal", "wheel_f", "throttle", "dynamic", "trouble", "speed_valid",
    "position_sigma_ft", "event",
    "reverser", "automatic", "independent", "bail", "sand", "regulating_psi", "cut_out_valve",
    "isolated", "cut_out", "exhausting", "motors_hot",
    "hand_brakes", "retainers", "cars_cut_out", "dynamic_axles", "slow_order_mph", "equipment_mph",
    "ground_job", "radio", "stand_heard", "horn_lever", "eot_switch",
    "sight_ft", "next_signal", "headlight", "fence", "remote_throttle", "remote_dynamic",
    "max_l_over_v", "cars", "coupling_mph", "ground_call", "ground_cars",
)  # fmt: skip

# The columns that hold text, each with its possible values if they are few.
WORDS: dict[str, tuple[str, ...]] = {
    "alerter": get_args(alerter.State),
    "ptc_state": tuple(State),
    "eot_status": get_args(head_of_train.Status),
    "ptc_banner": (),
    "ptc_prompt": (),
    "ptc_target": (),
    "recovery": (),
    "track": (),
    "event": (),
    "trouble": (),
    "reverser": get_args(Reverser),
    "automatic": get_args(Automatic),
    "cut_out_valve": get_args(CutOutValve),
    "cut_out": (),
    "ground_job": (),
    "ground_call": (),
    "radio": (),
    "next_signal": (),
    "headlight": get_args(Headlight),
}

"""Puts a train where a long, undisturbed run would have left it."""

import numpy as np

from hil.train.layout import HELPER, Air, Body, Group
from hil.train.locomotive_air import RELAY_M3_PER_S
from hil.train.motion import GEAR_N_PER_M, HALF_SLACK_M
from hil.train.pipe import LAMINAR_PER_S, WALL_FRICTION
from onboard.kernels import Records
from onboard.units import ATMOSPHERE_PA

CHARGED = "pipe_pa", "quick_action_pa", "aux_pa", "emergency_pa", "reference_pa"
_ROUNDS = 40
_CLOSE_ENOUGH_PA = 5.0


def charge(air: Records[Air], groups: Records[Group], regulating_pa: float) -> None:
    """Charge every reservoir to the gradient that leakage leaves along the pipe."""
    feeds = [group.at for group in groups if group.role != HELPER]
    pipe_pa = np.full(len(air), regulating_pa)
    for _ in range(_ROUNDS):
        leaks = pipe_pa * air["leak_per_s"] * air["pipe_m3"]
        supplied = np.zeros(len(air))
        nearest = np.abs(np.arange(len(air))[:, None] - np.array(feeds)).argmin(axis=1)
        supplied[feeds] = np.bincount(nearest, leaks)
        flow = np.cumsum(supplied - leaks)[:-1]
        drag_per_s = LAMINAR_PER_S + WALL_FRICTION * np.abs(flow) / (pipe_pa[1:] + ATMOSPHERE_PA)
        drop_pa = np.append(0.0, np.cumsum(flow * drag_per_s / air["flow_gain"][:-1]))
        fed_pa = regulating_pa - supplied[feeds] / RELAY_M3_PER_S + drop_pa[feeds]
        error_pa = np.maximum(fed_pa[nearest] - drop_pa, 0.0) - pipe_pa
        settled = np.abs(error_pa).max() < _CLOSE_ENOUGH_PA
        pipe_pa += error_pa * (1.0 if np.abs(error_pa).max() < 0.03 * regulating_pa else 0.3)
        if settled:
            break
    air["flow"][:-1] = flow
    for column in CHARGED:
        air[column] = pipe_pa
    groups["equalizing_pa"] = groups["target_pa"] = regulating_pa
    groups["supply_flow"] = groups["usual_flow"] = supplied[groups["at"]]


def settle_slack(bodies: Records[Body]) -> None:
    """Load each coupler so that every vehicle has the same acceleration."""
    inertia_kg = 1 / bodies["per_kg"]
    force_n = bodies["push_n"] - np.sign(bodies["speed_mps"]) * bodies["drag_n"]
    share = inertia_kg / inertia_kg.sum()
    if not bodies["speed_mps"].any() and abs(force_n.sum()) < bodies["drag_n"].sum():
        share = bodies["drag_n"] / bodies["drag_n"].sum()  # standing: the brakes hold it
    coupler_n = np.cumsum(force_n - share * force_n.sum())[:-1]
    stretch_m = coupler_n / GEAR_N_PER_M + np.sign(coupler_n) * HALF_SLACK_M
    bodies["coupler_n"][:-1] = coupler_n
    bodies["travel_m"][1:] = bodies["travel_m"][0] - np.cumsum(stretch_m)

"""Draws one fault, and the moment at which it strikes."""

from random import Random

from hil.lab.hunt.approach import Approach, log_uniform, pick
from hil.lab.hunt.case import Act, Keys
from hil.lab.hunt.engineers import moment

_DEVICES = ("control_stand", "brake_valve", "locomotive", "alerter", "htd", "gps", "office")
_OF_A_LINK = (
    "device_silent",
    "link_delay",
    "link_loss",
    "link_duplicates",
    "link_corruption",
    "frozen_counter",
)
_GAUGES = (*(("brake_valve", each) for each in ("bp_psi", "er_psi", "bc_psi")), ("htd", "rear_psi"))
_AT_A_CAR = {
    "angle_cock_closed": 16, "hose_parted": 1, "heavy_leak": 2, "sticking_brake": 1,
    "undesired_emergency": 1, "brake_inoperative": 1,
}  # fmt: skip
_PLAIN = {
    "tachometer_failed": 12, "dynamic_brake_failure": 3, "onboard_dead": 1, "office_outage": 1,
    "eot_valve_failed": 1, "cab_signal": 1,
}  # fmt: skip


def draw_fault(random: Random, approach: Approach, in_a_tunnel: bool) -> Act:
    consist, either_way = approach.consist, random.choice((1, -1))
    remotes = any(each.role == "remote" for each in consist.vehicles)
    link: Keys = {"kind": random.choice(_OF_A_LINK), "device": random.choice(_DEVICES)}
    link |= {"delay_s": random.choice((0.3, 2, 15))} if link["kind"] == "link_delay" else {}
    link |= random.choice(({}, {"way": "from_device"}, {"way": "to_device"}))
    lie = random.choice(("sensor_stuck", "sensor_drift"))
    device, gauge = random.choice(_GAUGES)

    def lying(device: str, slowest: float, fastest: float) -> Keys:
        per_s = round(either_way * log_uniform(random, slowest, fastest), 2)
        return {"kind": lie, "device": device} | ({"per_s": per_s} if "drift" in lie else {})

    faults: list[tuple[Keys, int]] = [
        (link, 24),
        ({"kind": pick(random, _PLAIN)}, 16),
        ({"kind": "tachometer_failed"}, 30 * in_a_tunnel),
        ({"kind": "gps_jump", "feet": round(either_way * log_uniform(random, 20, 800))}, 12),
        (lying("gps", 0.2, 10), 6),
        (lying("locomotive", 0.05, 1), 8),
        (lying(device, 0.1, 2) | {"sensor": gauge}, 8),
        (
            {
                "kind": pick(random, _AT_A_CAR),
                "car": round(log_uniform(random, 1, max(consist.cars - 1, 1))),
            },
            25 * (consist.cars > 1),
        ),
        ({"kind": "remote_link_lost"}, 80 * remotes),
    ]
    fault = random.choices([each for each, _ in faults], [weight for _, weight in faults])[0]
    early = {"at_s": round(log_uniform(random, 0.5, 15), 1)}
    act = [random.choice((early, moment(random, approach))) | {"fault": fault}]
    if random.random() < 0.15:
        act.append({"after_s": round(log_uniform(random, 0.3, 30), 1), "clear": fault["kind"]})
    return act

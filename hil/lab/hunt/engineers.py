"""Draws what a person at the controls does: anything that a person could."""

from collections.abc import Callable
from random import Random

from hil.lab.hunt.approach import Approach, log_uniform, pick
from hil.lab.hunt.case import Act, Keys

_KEYS = (
    "MENU 1", "INIT", "MAIN", "CANCEL", "YES", "NO", "ACCEPT", "SUBMIT", "CONSIST", "DIRECTIVES",
    "RECEIVED", "CONFIRM", "ACKNOWLEDGE", "CUT OUT", "CUT IN", "LOG OFF", "RESTRICTED MODE ON",
    "SELECT LOCATION", "REPORT", "VERIFIED", "eot_arm", "eot_emergency", "cab_signal", "alerter",
)  # fmt: skip
STANDING = "speed_mph == 0 and rear_speed_mph == 0"


def moment(random: Random, approach: Approach) -> Keys:
    """By the clock, or just as something changes."""
    near_ft = log_uniform(random, 3, max(approach.gap_ft, 10))
    moments: dict[str | None, int] = {
        None: 30,
        f"ptc_banner contains 'IN {random.choice((1, 2, 3, 6, 12))} SEC'": 14,
        "ptc_banner contains 'FEET'": 6,
        "penalty == 1": 14,
        "emergency == 1": 2,
        f"speed_mph < {round(approach.mph * random.random(), 1)}": 10,
        f"speed_mph > {round(approach.mph + log_uniform(random, 0.1, 5), 1)}": 6,
        approach.within(round(near_ft)): 12,
        STANDING: 6,
    }
    if (condition := pick(random, moments)) is None:
        return {"at_s": round(log_uniform(random, 0.5, 40), 1)}
    return {"when": condition}


def _move(random: Random, approach: Approach) -> Keys:
    moves: list[tuple[Keys, int]] = [
        ({"throttle": random.choice((0, 1, 2, 4, 8, 8))}, 22),
        ({"dynamic": random.choice((0, 0, 4, 8))}, 14),
        ({"automatic": "release"}, 14),
        ({"automatic": random.choice((6, 10, 18, "full_service", "suppression"))}, 12),
        ({"independent": random.choice((0, 0, 0.3, 1))}, 12),
        ({"bail": True}, 14),
        ({"reverser": random.choice(("neutral", "forward", "reverse"))}, 6),
        ({"isolated": True}, 1),
        ({"cut_out_valve": "out"}, 2),
        ({"regulating_psi": random.choice((75, 110))}, 1),
        ({"fence": True, "remote_throttle": 8}, 2),
    ]
    return random.choices([each for each, _ in moves], [weight for _, weight in moves])[0]


def any_move(random: Random, approach: Approach) -> Act:
    return [moment(random, approach) | {"set": _move(random, approach)}]


def any_keys(random: Random, approach: Approach) -> Act:
    return [moment(random, approach) | {"press": random.choices(_KEYS, k=random.randint(1, 4))}]


def brakes_and_releases(random: Random, approach: Approach) -> Act:
    """Once and late, or over and over."""
    act: Act = []
    for _ in range(pick(random, {1: 7, 2: 2, 3: 1})):
        when = {"after_s": round(random.uniform(3, 20))} if act else moment(random, approach)
        act.append(when | {"set": {"automatic": random.choice((8, 15, "full_service"))}})
        slowed = f"speed_mph < {round(approach.mph * random.uniform(0.05, 0.9) + 0.1, 1)}"
        later: Keys = random.choice(
            ({"after_s": 0, "when": slowed}, {"after_s": random.randint(4, 30)})
        )
        act.append(
            later | {"set": {"automatic": "release", "throttle": random.choice((0, 0, 2, 8))}}
        )
    return act


def takes_every_brake_away(random: Random, approach: Approach) -> Act:
    off = {"automatic": "release", "independent": 0, "dynamic": 0, "bail": True}
    return [moment(random, approach) | {"set": off}]


def acknowledges(random: Random, approach: Approach) -> Act:
    return [{"when": "ptc_prompt contains 'DEGRADED'", "press": "ACKNOWLEDGE"}]


def locates(approach: Approach) -> list[str]:
    return ["SELECT LOCATION", "MAIN", "EAST" if approach.facing > 0 else "WEST"]


def stops_and_initialises(random: Random, approach: Approach) -> Act:
    """With true answers, at a place before or beyond the target."""
    keys = ["MENU 1", "INIT", "SUBMIT", "Q101", "ACCEPT", "ACCEPT", *locates(approach)]
    place = approach.within(round(random.choice((-1, 1)) * log_uniform(random, 10, 300)))
    return [
        {"when": place, "set": {"throttle": 0, "independent": 1, "automatic": 15}},
        {"after_s": 0, "when": STANDING, "set": {"automatic": "release"}},
        {"after_s": 2, "press": keys},
        {"after_s": 10, "set": {"independent": 0, "throttle": 8, "reverser": approach.reverser}},
    ]


def resets_and_tries_again(random: Random, approach: Approach) -> Act:
    off = {"automatic": "release", "independent": 0, "throttle": random.choice((0, 1, 4))}
    return [
        {"when": f"penalty == 1 and {STANDING}", "set": _TO_RESET},
        *_RESET,
        {"after_s": random.randint(1, 20), "set": off},
    ]


def moves_off(random: Random, approach: Approach) -> Act:
    """From a stand: under power, by rolling, or creeping against a brake."""
    ways: list[Keys] = [
        {"reverser": approach.reverser, "throttle": random.choice((1, 1, 2, 4, 8))},
        {"reverser": approach.reverser, "throttle": random.choice((1, 3, 8))},
    ]
    if approach.grade_percent < 0:
        ways += [{"reverser": random.choice(("neutral", "forward", "reverse"))}] * 2
        ways += [{"reverser": approach.reverser, "dynamic": 8}] * 2
    off = {"automatic": "release", "independent": random.choice((0, 0, 0, 0.1, 0.3))}
    return [
        {"at_s": round(log_uniform(random, 1, 25), 1), "set": random.choice(ways)},
        {"after_s": random.choice((0, 3, 14)), "set": off},
    ]


def recovers(at_s: float, clears: list[str]) -> list[Keys]:
    """By the manual, once whatever holds a penalty on by design has been mended."""
    as_found = {"isolated": False, "bail": False, "fence": False, "reverser": "neutral"}
    return [
        *({"at_s": at_s, "clear": kind} for kind in clears),
        {"at_s": at_s, "set": _TO_RESET | as_found},
        *_RESET,
        {
            "at_s": at_s,
            "when": "ptc_prompt contains 'DEGRADED' and recovery contains 'WAIT'",
            "press": "ACKNOWLEDGE",
        },
        {"at_s": at_s, "when": "recovery contains 'CAB SIGNAL'", "press": "cab_signal"},
    ]


_TO_RESET = {"throttle": 0, "dynamic": 0, "independent": 1, "automatic": "emergency"}
_RESET: Act = [
    {"after_s": 0, "when": "recovery contains 'RELEASE'", "set": {"automatic": "suppression"}}
]

ACTS: dict[Callable[[Random, Approach], Act], int] = {
    any_move: 50, brakes_and_releases: 20, takes_every_brake_away: 8, any_keys: 8, acknowledges: 4,
    stops_and_initialises: 12, resets_and_tries_again: 3,
}  # fmt: skip

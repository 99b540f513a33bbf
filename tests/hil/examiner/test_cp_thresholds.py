"""CP's own checks, on each side of their thresholds, against made-up samples."""

from dataclasses import replace

import pytest

from hil.files.consists.consist import Consist
from tests.hil.examiner.test_csx_thresholds import CAR, COACHES, UNIT
from tests.hil.examiner.test_examiner import RELEASE, STAND, STEEP, air, event, examined, mph

BIG_HOLE = {"automatic": "emergency", "emergency": 1, "er_psi": 0}
BY_HAND = event("emergency", "Emergency brake from the handle")
PASSENGER = {"consist": COACHES}
GRADUATING = {"cut_out_valve": "passenger"}
REMOTE = replace(UNIT, role="remote")


def dynamic(klb, **more):
    return {"dynamic": 6, "effort_klb": -klb, **more}


def two_emergencies(*then):
    return [(2, STEEP), (2, BIG_HOLE), (2, RELEASE | {"emergency": 0}), (2, BIG_HOLE), (70, STAND), *then]  # fmt: skip


def gaining(to_mph, **more):
    return [(1, mph(to_mph - 0.1 * each, **more)) for each in range(18, -1, -1)]


def runaway(mph_over, seconds=12):
    return [(seconds, STEEP | mph(25 + mph_over, ptc_limit_mph=25))]


# A check, a value that keeps the rule, one that breaks it, and the run with what else it needs.
CASES = [
    ("crested_too_fast", 31, 31.1, lambda v: ([(32, mph(v, ptc_limit_mph=35)), (1, STEEP)], {})),
    ("bail_too_short", 4, 3.5, lambda s: ([(1, {}), (s, air(7, bail=1)), (12, {"bail": 0})], {})),
    ("independent_on_a_long_consist", 6, 7, lambda n: ([(7, mph(8, independent=0.3))], {"units": n})),
    ("reapplied_short_of_the_rear", 13, 11, lambda psi: ([(1, {}), (30, air(10)), (30, RELEASE | {"aux_rear_psi": 82, "bp_rear_psi": 84, "eot_psi": 84}), (15, air(psi))], {})),
    ("reduced_with_the_regulating_valve", "out", "freight", lambda at: ([(1, STAND | {"cut_out_valve": at}), (1, {"regulating_psi": 80})], {})),
    ("reduced_with_the_regulating_valve", 90, 89, lambda psi: ([(1, STAND | {"regulating_psi": 95}), (1, {"regulating_psi": psi})], {})),
    ("released_with_the_pipe_spent", 48, 47.9, lambda psi: ([(2, air(42, bp_psi=psi)), (1, RELEASE)], {})),
    ("pipe_overcharged", 92, 92.1, lambda psi: ([(1, {"regulating_psi": 100, "bp_psi": psi})], {})),
    ("standing_release_too_light", 10, 9, lambda psi: ([(1, STAND), (25, air(psi)), (1, RELEASE)], {})),
    ("standing_release_too_light", 15, 14, lambda psi: ([(2, air(psi)), (25, STAND), (1, RELEASE)], {})),
    ("stop_not_deepened", 15, 14, lambda psi: ([(2, air(psi)), (92, STAND)], {})),
    ("needless_emergency", 2, 2.1, lambda v: ([(2, mph(v)), (1, BIG_HOLE | BY_HAND)], {})),
    ("struck_without_emergency", 6, 6.1, lambda v: ([(2, mph(v)), (1, event("collision", "Struck a train"))], {})),
    ("emergency_released_too_soon", 59, 58, lambda s: ([(1, STAND), (s, BIG_HOLE), (1, RELEASE)], {})),
    ("unasked_application_ignored", 30, 31, lambda s: ([(2, {"flow_cfm": 10}), (s, {"flow_cfm": 60})], {})),
    ("power_too_soon_after_dynamic", 2, 3, lambda n: ([(2, {"dynamic": 2}), (12, {"dynamic": 0}), (1, {"throttle": n})], {})),
    ("hard_dynamic_off_the_main", 126, 127, lambda klb: ([(1, dynamic(klb)), (6, {"track": "siding"})], {})),
    ("hard_dynamic_at_a_slow_order", 126, 127, lambda klb: ([(7, dynamic(klb, slow_order_mph=30))], {})),
    ("interlock_trusted", 5, 5.1, lambda v: ([(1, mph(v, dynamic=2)), (22, air(7))], {})),
    ("dynamic_not_eased_after_release", 4, 5, lambda n: ([(2, air(10, dynamic=5)), (17, RELEASE | {"dynamic": n})], {})),
    ("dynamic_held_without_bail", 40, 40.1, lambda psi: ([(12, dynamic(50, penalty=1, bc_psi=psi))], {})),
    ("too_many_units_shoving", 3, 4, lambda n: ([(1, {"throttle": 1, "reverser": "reverse"})], {"units": n})),
    ("too_many_units_shoving", 2, 3, lambda n: ([(1, {"throttle": 1, "reverser": "reverse"})], {"consist": Consist((*[UNIT] * n, CAR, REMOTE))})),
    ("shoved_with_too_much_effort", 220, 221, lambda klb: (gaining(8, throttle=6, reverser="reverse", effort_klb=klb), {})),
    ("reduction_not_split", 10, 11, lambda psi: ([(1, {}), (3, air(psi))], {})),
    ("reduction_not_split", 25, 24, lambda s: ([(1, {}), (s, air(6)), (3, air(9))], {})),
    ("passenger_reduction_too_light", 10, 9, lambda psi: ([(1, {}), (18, air(psi))], PASSENGER)),
    ("graduated_too_far", 10, 9, lambda psi: ([(1, GRADUATING), (8, air(psi)), (2, air(5))], PASSENGER)),
    ("passenger_power_braking", 4, 5, lambda n: ([(22, air(10, throttle=n))], PASSENGER)),
    ("throttle_opened_against_the_brakes", 10, 10.1, lambda v: ([(5, mph(v) | air(7)), (1, {"throttle": 1})], {})),
    ("needless_pumping", 110, 110.1, lambda psi: ([(47, STAND | {"reverser": "neutral", "throttle": 2, "mr_psi": psi})], {})),
    ("uncontrolled_without_emergency", 4.9, 5, lambda over: (runaway(over), {})),
    ("blockage_ignored", 20, 19, lambda psi: ([(1, STEEP), (90, air(psi))], {})),
    ("recovered_unsecured", 30, 29, lambda cars: (two_emergencies((1, {"hand_brakes": cars}), (1, RELEASE)), {})),
    ("hand_brakes_off_uncharged", 86, 84, lambda psi: (two_emergencies((1, {"hand_brakes": 30}), (5, RELEASE | {"emergency": 0, "aux_rear_psi": psi}), (1, {"hand_brakes": 0})), {})),
    ("wheels_not_cooled", 1320, 1321, lambda s: ([(s, mph(10, retainers=30))], {})),
    ("released_on_a_grade_unheld", 1, 0.9, lambda share: ([(2, STEEP | STAND | air(15, independent=share)), (6, RELEASE)], {})),
    ("moved_off_without_air", 13.5, 14.5, lambda v: ([(2, STEEP | STAND | {"ptc_limit_mph": 25}), *gaining(v, independent=0)], {})),
]  # fmt: skip


def checks_failed(phases, **options):
    return [each.check for each in examined(phases, "cp", **options)]


@pytest.mark.parametrize(("name", "kept", "broken", "run"), CASES, ids=[each[0] for each in CASES])
def test_a_check_is_silent_on_one_side_of_its_threshold_and_not_the_other(name, kept, broken, run):
    for value, findings in (kept, 0), (broken, 1):
        phases, options = run(value)
        assert checks_failed(phases, **options).count(name) == findings, value


def test_the_emergency_that_job_aid_3_orders_is_marked_only_for_the_speed_that_called_for_it():
    ordered = (20, BIG_HOLE | BY_HAND | {"throttle": 0, "dynamic": 0, "eot_switch": 1})
    assert checks_failed([*runaway(5, seconds=7), ordered]) == ["over_the_speed_limit"]
    assert "needless_emergency" in checks_failed([*runaway(0, seconds=7), ordered])
    forgotten = (20, BIG_HOLE | BY_HAND)
    assert "rear_switch_not_thrown" in checks_failed([*runaway(5, seconds=7), forgotten])

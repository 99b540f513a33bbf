"""The checks of CSX 5002 to 5559 that need a train or a line of their own, on made-up samples."""

from dataclasses import replace

import pytest

from hil.examiner.examiner import Examiner
from hil.files.consists.consist import Consist, unit_train
from onboard.events import Event
from onboard.track.features import Curve
from tests.hil.examiner.test_examiner import (
    LEAVE,
    LINE,
    RELEASE,
    STAND,
    STEEP,
    air,
    beginning,
    event,
    mph,
    steep_stop,
)

CURVED = LINE.model_copy(update={"curve": [Curve(from_mp=5.0, to_mp=6.0, degrees=8)]})
IN_THE_CURVE, BEFORE_THE_CURVE = {"head_mp": 5.5}, {"head_mp": 4.5}
FREIGHT = unit_train(60)
UNIT, CAR = FREIGHT.vehicles[0], FREIGHT.vehicles[-1]
DC_UNIT = replace(UNIT, kind="sd40")
COACHES = Consist((replace(UNIT, kind="p42"), *[replace(CAR, kind="coach")] * 6))
LIGHT = {"consist": Consist((UNIT, UNIT))}
DC = {"consist": Consist((DC_UNIT, DC_UNIT, CAR))}
EXPRESS = {"consist": unit_train(60, locomotives=3), "train_id": "Q090"}
SLOW_ORDER, CUT_OUT = {"slow_order_mph": 25}, {"cut_out_valve": "out"}


def checks_failed(phases, consist=FREIGHT, train_id="Q101", **start):
    """Each phase is how long it lasts, and what changes as it begins."""
    scenario, sample = beginning()
    file = scenario.file
    office = file.office.model_copy(update={"train_id": train_id})
    file = file.model_copy(update={"start": file.start.model_copy(update=start), "office": office})
    examiner = Examiner(replace(scenario, file=file, territory=CURVED, consist=consist))
    sample, facing = (
        replace(sample, dynamic_axles=sum(e.dynamic_axles for e in consist.vehicles)),
        1,
    )
    for seconds, changes in phases:
        changes = dict(changes)
        events = [Event(sample.t_s, *changes.pop("event"))] if "event" in changes else []
        facing, sample = changes.pop("facing", facing), replace(sample, **changes)
        for _ in range(round(seconds * 2)):
            mp = sample.head_mp + facing * sample.speed_mph / 7200
            sample = replace(sample, t_s=sample.t_s + 0.5, head_mp=mp, rear_mp=mp - 0.6 * facing)
            examiner.see(sample, events)
            events = []
    return [each.check for each in examiner.findings]


def gaining(seconds, from_mph, **more):
    return [(1, mph(from_mph + 0.2 * each, **more)) for each in range(seconds)]


def with_cut_out(cars):
    consist = Consist((UNIT, *[replace(CAR, cut_out=True)] * cars, *[CAR] * 40))
    return [(2, {"cars_cut_out": 3})], {"consist": consist}


def with_helpers(units):
    consist = Consist((UNIT, CAR, *[replace(DC_UNIT, role="helper")] * units))
    return [(2, {"throttle": 1})], {"consist": consist}


def changing_ends(psi):
    return [(2, STAND | air(psi, reverser="neutral")), (2, CUT_OUT), (2, {"facing": -1})]


def ending_on(seconds, psi):
    return [(seconds, STEEP | mph(15) | air(psi)), (3, STAND)]


# A check, a value that keeps the rule, one that breaks it, and the run with what else it needs.
CASES = [
    ("brakes_cut_out_together", 2, 3, with_cut_out),
    ("wrong_brake_valve", "26", "24RL", lambda valve: ([(2, {})], {"brake_valve": valve})),
    ("wrong_brake_valve", "yard", "local", lambda kind: ([(2, {})], {"brake_valve": "24RL", "service": kind})),
    ("regulating_valve_set_cut_in", "out", "freight", lambda at: ([(1, STAND | {"cut_out_valve": at}), (1, {"regulating_psi": 95})], {})),
    ("brake_valve_cut_in_hurriedly", 88, 87.9, lambda psi: ([(1, STAND | CUT_OUT), (1, {"cut_out_valve": "freight", "er_psi": psi})], {})),
    ("brake_valve_cut_in_hurriedly", "release", "minimum", lambda at: ([(1, STAND | CUT_OUT), (1, {"cut_out_valve": "freight", "automatic": at})], {})),
    ("started_on_a_low_main_reservoir", 104, 103.9, lambda psi: ([(1, STAND | {"mr_psi": psi, "bp_psi": 90}), (1, mph(1))], {})),
    ("engine_raced", 4, 5, lambda n: ([(32, STAND | {"reverser": "neutral", "throttle": n, "mr_psi": 100})], {})),
    ("engine_raced", 105, 106, lambda psi: ([(32, STAND | {"reverser": "neutral", "throttle": 1, "mr_psi": psi})], {})),
    ("ends_changed_carelessly", 25, 24, lambda psi: (changing_ends(psi), LIGHT)),
    ("untested_after_changing_ends", "certificate", "radio", lambda kind: ([*changing_ends(26), (1, event(kind, "Standing locomotive brake test passed")), (20, mph(10))], LIGHT)),
    ("hand_brake_untested", 1, 0, lambda n: ([(1, STAND), (1, {"hand_brakes": 2}), (5, {"independent": 0, "throttle": n}), (1, LEAVE)], LIGHT)),
    ("short_time_rating_exceeded", 1200, 1100, lambda s: ([(2, {"motors_hot": 1, "throttle": 8}), (s, STAND | {"motors_hot": 0, "throttle": 0}), (32, mph(9, throttle=8))], {})),
    ("too_many_powered_axles", "Q090", "Q092", lambda train: ([(2, {"throttle": 1})], EXPRESS | {"train_id": train})),
    ("too_many_helper_axles", 2, 3, with_helpers),
    ("passenger_train_shoved", "dead", "helper", lambda role: ([(2, {"throttle": 1})], {"consist": Consist((*COACHES.vehicles, replace(DC_UNIT, role=role)))})),
    ("passenger_train_shoved", FREIGHT, COACHES, lambda train: ([(2, {"throttle": 1})], {"consist": Consist((*train.vehicles, replace(DC_UNIT, role="helper")))})),
    ("unknown_application_overbraked", 10, 11, lambda psi: ([(2, {"flow_cfm": 10}), (5, {"flow_cfm": 60}), (8, air(6)), (2, air(psi))], {})),
    ("shoved_too_hard", 4, 5, lambda n: ([(5, mph(1, reverser="reverse", throttle=n))], {})),
    ("needless_sand", 60, 61, lambda s: ([(s, STAND | {"sand": 1})], {})),
    ("accelerated_with_long_cars_in_a_curve", BEFORE_THE_CURVE, IN_THE_CURVE, lambda place: ([(6, place | {"throttle": 2}), (1, {"throttle": 3})], {"consist": unit_train(60, length_ft=89)})),
    ("accelerated_with_long_cars_in_a_curve", 79, 80, lambda ft: ([(6, IN_THE_CURVE | {"throttle": 2}), (1, {"throttle": 3})], {"consist": unit_train(60, length_ft=ft)})),
    ("express_accelerated_too_fast", 10, 5, lambda s: ([(1, mph(5)), *gaining(s, 5, throttle=1), (1, {"throttle": 2})], EXPRESS)),
    ("throttle_over_a_diamond", 2, 3, lambda n: ([(2, {"head_mp": 10.0, "throttle": 3}), (18, {"throttle": n})], DC)),
    ("throttle_over_a_diamond", 4, 7, lambda s: ([(s, {"head_mp": 10.0, "throttle": 3}), (18, {"throttle": 2})], DC)),
    ("throttle_over_a_diamond", 16, 13, lambda s: ([(s, {"head_mp": 10.0}), (2, {"throttle": 1})], DC)),
    ("independent_with_dynamic", 0.1, 0, lambda step: ([(1, mph(12, independent=0.2, dynamic=4 - step * s)) for s in range(15)], {})),
    ("locomotive_brakes_dragged", 180, 181, lambda s: ([(s, {"independent": 0.3, "bc_psi": 15})], LIGHT)),
    ("bailed_too_briefly", 7, 6.5, lambda s: ([(1, {}), (s, air(7, bail=1)), (30, {"bail": 0})], {})),
    ("beyond_full_service", "suppression", "handle_off", lambda at: ([(4, air(26) | {"automatic": at})], {})),
    ("full_dynamic_in_a_curve", 7, 7.1, lambda n: ([(7, IN_THE_CURVE | {"dynamic": n})], {})),
    ("power_added_against_the_brakes", 2, 3, lambda n: ([(2, air(7, throttle=1)), (1, {"throttle": n})], {})),
    ("rolled_while_recharging", 1, 1.1, lambda v: ([(2, STAND | air(26)), (2, RELEASE), (7, mph(v))], {})),
    ("started_before_release", 5, 5.1, lambda psi: ([(12, STAND | air(10, car_bc_rear_psi=psi)), (1, mph(1, throttle=3))], {})),
    ("power_left_on_after_a_stop", 20, 21, lambda s: ([(2, air(10, throttle=2)), (s, STAND)], {})),
    ("shove_stopped_without_power", 2, 1, lambda n: ([(1, mph(3, reverser="reverse", throttle=n)), (3, air(10)), (1, STAND)], {})),
    ("stood_beyond_full_service", 29, 29.5, lambda psi: ([(12, STAND | air(psi))], {})),
    ("left_with_controls_live", RELEASE, air(26), lambda handle: ([(1, STAND | LEAVE | handle | {"reverser": "neutral", "isolated": 1})], LIGHT)),
    ("air_on_into_a_slow_order", 15, 20, lambda v: ([(1, {}), (30, air(10)), (5, {"slow_order_mph": v}), (1, RELEASE)], {})),
    ("power_in_a_slow_order", 4, 5, lambda n: (gaining(30, 10, throttle=n, **SLOW_ORDER), {})),
    ("independent_in_a_slow_order", 24.9, 25, lambda psi: ([(7, mph(10, independent=0.5, bc_psi=psi, **SLOW_ORDER))], {})),
    ("too_fast_on_heavy_air", 21, 21.1, lambda v: ([(32, STEEP | mph(v) | air(18))], {})),
    ("went_on_uncharged", 85, 80, lambda psi: ([(1, {}), *steep_stop(20), (5, RELEASE | {"bp_rear_psi": psi}), (1, mph(3))], {})),
    ("went_on_without_retainers", 60, 59, lambda cars: ([*ending_on(62, 18), (1, mph(3, retainers=cars))], {})),
    ("went_on_without_retainers", 55, 62, lambda s: ([*ending_on(s, 18), (1, mph(3))], {})),
    ("retainers_left_set", 0, 60, lambda cars: ([(2, STEEP), (302, {"head_mp": 32.0, "retainers": cars})], {})),
    ("power_added_over_a_crest", 12.5, 12, lambda v: ([(6, mph(12, head_mp=65.02, throttle=6)), (1, mph(v, throttle=7))], {})),
    ("dynamic_applied_too_fast", 3, 8, lambda n: ([(3, {"ptc_banner": "WARNING: BRAKING IN 30 SEC"}), (1, {"dynamic": n})], {})),
    ("dynamic_released_too_fast", 0, 9, lambda axles: ([(3, {"dynamic": 8, "dynamic_axles": axles}), (1, {"dynamic": 0})], {})),
    ("first_reduction_too_heavy", 100, 140, lambda s: ([(s, {"dynamic": 4, "dynamic_axles": 9}), (2, air(15))], {})),
]  # fmt: skip


@pytest.mark.parametrize(("name", "kept", "broken", "run"), CASES, ids=[each[0] for each in CASES])
def test_a_check_is_silent_on_one_side_of_its_threshold_and_not_the_other(name, kept, broken, run):
    for value, findings in (kept, 0), (broken, 1):
        phases, options = run(value)
        assert checks_failed(phases, **options).count(name) == findings, value

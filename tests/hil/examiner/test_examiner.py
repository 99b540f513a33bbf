"""Every check, on each side of its threshold, against made-up samples."""

from dataclasses import replace
from functools import cache

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hil.examiner.check import CHECKS
from hil.examiner.examiner import Examiner
from hil.examiner.sample import sample_of
from hil.examiner.verdict import verdict_of
from hil.files.consists.consist import Consist, unit_train
from hil.files.rules.citations import citations_of
from hil.files.scenario.file import Lesson
from hil.files.scenario.loading import scenario_from
from hil.run.run import virtual_run
from onboard.events import Event
from onboard.track.territory import Territory

LINE = Territory.model_validate(
    {
        "format": 1, "name": "Invented", "from_mp": 0.0, "to_mp": 90.0,
        "speed": [{"from_mp": 80.0, "to_mp": 90.0, "mph": 25}],
        "grade": [
            {"from_mp": 20.0, "to_mp": 30.0, "percent": -1.4},
            {"from_mp": 40.0, "to_mp": 50.0, "percent": -2.1},
            {"from_mp": 60.0, "to_mp": 65.0, "percent": 1.2},
        ],
        "crossing": [{"id": "X", "mp": 10.1, "kind": "railroad"}, {"id": "Road", "mp": 12.1}],
    }
)  # fmt: skip
STEEP, STEEPER = {"head_mp": 23.0}, {"head_mp": 43.0}
STAND = {"speed_mph": 0, "rear_speed_mph": 0, "independent": 1}
RELEASE = {"automatic": "release", "er_psi": 90}


def air(psi, **more):
    return {"automatic": "service_zone", "er_psi": 90 - psi, **more}


def mph(speed, **more):
    return {"speed_mph": speed, "rear_speed_mph": speed, **more}


def event(kind, text=""):
    return {"event": (kind, text)}


@cache
def beginning():
    keys = {"format": 1, "territory": "test-track", "consist": "local", "duration_s": 1}
    scenario = scenario_from(keys | {"start": {"milepost": 2.0, "speed_mph": 30}})
    return scenario, replace(sample_of(virtual_run(scenario).row), ptc_limit_mph=None)


def examined(phases, rules="csx", units=2, cars=60, consist=None, lesson=None, **start):
    """Each phase is how long it lasts, and what changes as it begins."""
    (scenario, sample), consist = beginning(), consist or unit_train(cars, locomotives=units)
    if start.pop("dc", False):
        consist = Consist((replace(consist.vehicles[0], kind="sd40"), *consist.vehicles[1:]))
    file = scenario.file.model_copy(
        update={
            "rules": rules,
            "lesson": lesson,
            "start": scenario.file.start.model_copy(update=start),
        }
    )
    examiner = Examiner(replace(scenario, file=file, territory=LINE, consist=consist))
    sample = replace(sample, dynamic_axles=9 * units)
    for seconds, changes in phases:
        changes = dict(changes)
        events = [Event(sample.t_s, *changes.pop("event"))] if "event" in changes else []
        sign, sample = changes.pop("sign", 1), replace(sample, **changes)
        for _ in range(round(seconds * 2)):
            miles = sample.speed_mph / 7200
            mp, feet = sample.head_mp + sign * miles, sample.head_ft + 5280 * miles
            sample = replace(
                sample, t_s=sample.t_s + 0.5, head_mp=mp, rear_mp=mp - 0.6, head_ft=feet
            )
            examiner.see(sample, events)
            events = []
    return examiner.findings


def recycled(psi):
    return [
        (1, {}),
        (30, air(10)),
        (30, RELEASE | {"aux_rear_psi": 82, "bp_rear_psi": 84}),
        (15, air(psi)),
    ]


def steep_stop(psi):
    return [(2, STEEPER | air(psi)), (5, STAND)]


ALARM, CP = event("detector_alarm"), {"rules": "cp"}
LEAVE = event("unattended")
# The check: a value that keeps the rule, one that breaks it, the run, and what else is needed.
CASES = {
    "throttle_opened_too_fast": (2, 1.5, lambda s: [(1, {}), (s, {"throttle": 1}), (1, {"throttle": 2})]),
    "throttle_closed_too_fast": (6, 5, lambda n: [(2, {"throttle": 8}), (2, {"throttle": n})]),
    "full_throttle_at_low_speed": (12, 11.9, lambda v: [(12, mph(v, throttle=8))], {"units": 3}),
    "throttle_over_a_diamond": (4, 5, lambda n: [(2, {"head_mp": 10.0, "throttle": 6}), (18, {"throttle": n})], {"dc": True}),
    "too_many_powered_axles": (0, 1, lambda n: [(2, {"throttle": n})], {"units": 3}),
    "too_many_axles_shoving": ("forward", "reverse", lambda way: [(2, {"throttle": 1, "reverser": way})]),
    "needless_sand": (15, 15.1, lambda v: [(62, mph(v, sand=1))]),
    "wheels_left_slipping": (10, 10.5, lambda s: [(s, {"wheel_slip": 1})]),
    "short_time_rating_exceeded": (30, 30.5, lambda s: [(s, {"motors_hot": 1, "throttle": 8})]),
    "reverser_moved_in_motion": (1, 1.1, lambda v: [(1, mph(v)), (1, {"reverser": "neutral"})]),
    "power_braking": (4, 5, lambda n: [(22, air(7, throttle=n))]),
    "independent_at_speed": (15, 15.1, lambda v: [(5, mph(v, independent=0.25))]),
    "independent_too_heavy": (24.9, 25, lambda psi: [(5, mph(8, independent=0.5, bc_psi=psi))], {"units": 4}),
    "independent_with_dynamic": (5, 5.1, lambda v: [(12, mph(v, independent=0.25, dynamic=2))]),
    "standing_without_independent": (1, 0.9, lambda share: [(50, STAND | {"independent": share})]),
    "not_bailed_off": (10, 10.1, lambda psi: [(20, air(7, bc_psi=psi))]),
    "bail_blocked": (300, 300.5, lambda s: [(s, {"bail": 1})]),
    "first_reduction_too_heavy": (8, 9, lambda psi: [(1, {}), (5, air(psi))]),
    "first_reduction_too_light": (6, 5, lambda psi: [(1, {}), (12, air(psi))]),
    "further_reduction_too_heavy": (11, 12, lambda psi: [(1, {}), (25, air(7)), (2, air(psi))]),
    "reapplied_too_lightly": (13, 12, recycled),
    "beyond_full_service": (29, 29.5, lambda psi: [(4, air(psi))]),
    "regulating_valve_moved": (0.4, 0.5, lambda v: [(1, mph(v)), (1, {"regulating_psi": 95})]),
    "brake_valve_cut_out_in_motion": (0.4, 0.5, lambda v: [(1, mph(v, cut_out_valve="out"))]),
    "wrong_pipe_pressure": (90, 85, lambda psi: [(2, {"regulating_psi": psi})]),
    "passenger_position_on_freight": ("freight", "passenger", lambda at: [(1, {"cut_out_valve": at})]),
    "main_reservoir_low": (100, 99.9, lambda psi: [(62, {"mr_psi": psi})]),
    "dynamic_too_soon": (9.5, 9, lambda s: [(1, {"throttle": 1}), (s, {"throttle": 0}), (1, {"dynamic": 1})]),
    "dynamic_applied_too_fast": (3, 3.1, lambda n: [(3, {}), (1, {"dynamic": n})]),
    "dynamic_released_too_fast": (4, 3.9, lambda n: [(3, {"dynamic": 8}), (1, {"dynamic": n})]),
    "too_many_dynamic_axles": (0, 1, lambda n: [(1, {"dynamic": n})], {"units": 3}),
    "dynamic_through_a_turnout": (4, 4.1, lambda n: [(1, {"dynamic": n}), (2, {"track": "siding"})]),
    "dynamic_in_a_slow_order": (4, 4.1, lambda n: [(12, {"dynamic": n, "slow_order_mph": 30})]),
    "release_too_light": (10, 9, lambda psi: [(2, air(psi)), (1, RELEASE)]),
    "release_while_exhausting": (0, 1, lambda on: [(2, air(10, exhausting=on)), (1, RELEASE)]),
    "release_too_slow": (10, 9.9, lambda v: [(2, air(10, car_bc_rear_psi=20)), (5, RELEASE), (1, mph(v))]),
    "dynamic_off_before_release": (1, 0, lambda n: [(2, air(10, car_bc_rear_psi=20, dynamic=2)), (2, RELEASE), (4, {"dynamic": n})]),
    "power_added_while_releasing": (5, 5.1, lambda psi: [(2, air(10, car_bc_rear_psi=psi)), (2, RELEASE), (1, {"throttle": 1})]),
    "standing_release_hurried": (19.5, 19, lambda s: [(2, STAND | air(26, exhausting=1)), (s, {"exhausting": 0}), (1, RELEASE)]),
    "started_before_release": (5, 5.1, lambda psi: [(2, STAND | air(26, car_bc_rear_psi=psi)), (5, RELEASE), (1, mph(1, throttle=1))]),
    "started_too_fast": (2, 2.1, lambda v: [(1, STAND), (1, {"speed_mph": v, "throttle": 2})]),
    "rolled_back": (1, 1.1, lambda v: [(1, STAND), (5, mph(v, sign=-1))]),
    "stopped_without_a_final_reduction": (29.5, 30, lambda s: [(1, air(10, exhausting=1)), (s, {"exhausting": 0}), (1, STAND)]),
    "stood_without_train_brakes": (10, 9, lambda psi: [(1, air(psi)), (95, STAND)]),
    "left_without_full_service": (26, 24, lambda psi: [(1, STAND | air(psi) | LEAVE)]),
    "left_without_hand_brakes": (1, 0, lambda count: [(1, STAND | LEAVE | {"hand_brakes": count})]),
    "left_with_controls_live": (1, 0, lambda on: [(1, STAND | LEAVE | {"reverser": "neutral", "isolated": on})]),
    "moved_with_hand_brakes": (4, 4.1, lambda v: [(22, mph(v, hand_brakes=2))]),
    "descent_too_fast": (26, 26.1, lambda v: [(22, STEEPER | mph(v))]),
    "heavy_train_descent_too_fast": (31, 31.1, lambda v: [(22, STEEP | mph(v))], CP),
    "descent_begun_uncharged": (75, 74.9, lambda psi: [(1, STEEP | {"bp_rear_psi": psi})]),
    "descent_on_too_much_air": (17, 18, lambda psi: [(182, STEEP | air(psi))]),
    "runaway_without_emergency": (29.9, 30, lambda v: [(1, STEEP | mph(20, ptc_limit_mph=25)), *((4, mph(v - 0.01 * n + 0.02)) for n in (2, 1, 0))]),
    "ran_on_without_dynamic": (55, 56, lambda s: [(s, STEEP | {"dynamic": 4, "dynamic_axles": 0})]),
    "recharged_unsecured": (17, 18, lambda psi: [*steep_stop(psi), (1, RELEASE)]),
    "hand_brakes_off_without_air": (6, 5, lambda psi: [*steep_stop(20), (1, air(psi, hand_brakes=9)), (1, {"hand_brakes": 8})]),
    "too_fast_with_retainers": (21, 21.1, lambda v: [(12, mph(v, retainers=30))], CP),
    "crested_in_full_power": (6, 7, lambda n: [(9, mph(14, head_mp=64.98, throttle=n))]),
    "emergency_handle_moved": (0.4, 0.5, lambda v: [(1, {"automatic": "emergency"}), (1, RELEASE | mph(v))]),
    "emergency_not_followed": (5, 5.5, lambda s: [(s, {"emergency": 1}), (9, {"automatic": "emergency"})], CP),
    "emergency_in_power": (10, 10.5, lambda s: [(s, {"automatic": "emergency", "throttle": 3})]),
    "rear_pressure_lost": (46, 45, lambda psi: [(12, {"eot_psi": psi})]),
    "emergency_for_a_service_stop": (4, 4.1, lambda v: [(2, mph(v) | ALARM), (1, event("emergency", "Emergency brake from the handle"))]),
    "rear_switch_not_thrown": (14.5, 15.5, lambda s: [(1, {}), (s, {"automatic": "emergency"}), (9, {"eot_switch": 1})]),
    "emergency_not_bailed_off": (10, 10.1, lambda psi: [(1, {}), (14, {"emergency": 1, "bc_psi": psi})]),
    "dynamic_dropped_in_emergency": (15, 15.1, lambda v: [(1, mph(v, dynamic=3)), (5, {"emergency": 1, "dynamic": 0})]),
    "descent_out_of_control": (17, 18, lambda psi: [(22, STEEP | air(psi, ptc_limit_mph=25))]),
    "dynamic_loss_unanswered": (15, 16.5, lambda s: [(5, {"dynamic": 4}), (s, {"dynamic_axles": 0}), (5, {"independent": 0.3})]),
    "air_flow_ignored": (40, 40.1, lambda cfm: [(1, {"flow_cfm": 10}), (92, {"flow_cfm": cfm})]),
    "penalty_reset_hurried": (0, 1, lambda on: [(1, air(26, penalty=1)), (1, {"penalty": on}), (1, RELEASE)]),
    "overspeed_control_cut_out": ("", "overspeed", lambda which: [(2, {"cut_out": which})]),
    "alerter_unanswered": ("alerter silent", "alerter", lambda why: [(1, event("penalty", f"Penalty brake: {why}"))]),
    "overspeed_unheeded": ("alerter", "overspeed", lambda why: [(1, event("penalty", f"Penalty brake: {why}"))]),
    "cab_signal_unanswered": ("alerter", "cab signal", lambda why: [(1, event("penalty", f"Penalty brake: {why}"))]),
    "telemetry_not_armed": (31, 31.1, lambda v: [(7, mph(v, eot_status="disarmed"))]),
    "too_fast_without_telemetry": (31, 31.1, lambda v: [(1, {}), (190, mph(v, eot_status="frnocom"))]),
    "steep_grade_without_telemetry": (STEEP, STEEPER, lambda place: [(1, place), (55, {"eot_status": "dead_bat"})]),
    "grade_with_telemetry_not_armed": ({}, STEEP, lambda place: [(22, place | {"eot_status": "disarmed"})]),
    "over_the_speed_limit": (27, 27.1, lambda v: [(7, mph(v, head_mp=82.0))]),
    "too_fast_for_the_train": (52, 52.1, lambda v: [(12, mph(v))]),
    "horn_not_sounded": (1, 0, lambda on: [(2, {"head_mp": 12.0, "horn": on}), (15, {"horn": 0})]),
    "horn_cut_short": (6, 7, lambda s: [(18 - s, {"head_mp": 11.951, "horn": 1}), (9, {"horn": 0})]),
    "horn_mistimed": (13, 11, lambda s: [(24 - s, {"head_mp": 11.901}), (s + 1, {"horn": 1})]),
    "horn_left_to_ptc": (8, 8.5, lambda s: [(s, {"horn": 1}), (5, {"horn_lever": 1})]),
    "ptc_sounded_the_horn": ("ptc_state", "ptc_horn", lambda kind: [(6, {}), (1, event(kind))]),
    "ptc_not_acknowledged": ("stop signal", "degraded", lambda why: [(1, event("ptc_enforcement", f"PTC enforced: {why}"))]),
    "ptc_enforced": ("degraded", "stop signal", lambda why: [(1, event("ptc_enforcement", f"PTC enforced: {why}"))]),
    "ptc_not_initialised": (19, 19.1, lambda v: [(7, mph(v, ptc_state="cut_out"))], {"ptc": "off"}),
    "ptc_cut_out_while_sound": ("failed", "active", lambda state: [(1, {"ptc_state": state}), (1, {"cut_out": "ptc"})]),
    "ptc_cut_out_unasked": ("You may cut PTC out", "Do not cut out", lambda words: [(1, {"ptc_state": "failed"} | event("radio", words)), (1, {"cut_out": "ptc"})]),
    "permission_not_given": ("Come ahead", "Stand by", lambda words: [(1, event("radio", words)), (1, event("ptc_permission", "Crew confirmed permission to pass the stop signal (S)"))]),
    "ptc_answered_wrongly": ("main", "siding", lambda track: [(1, event("ptc_track", f"Crew selected track {track}"))]),
    "wrong_answer_acted_on": (1, 2, lambda v: [(10, mph(v) | event("ptc_track", "Crew selected track siding"))]),
    "authority_overrun": ("restricting", "stop", lambda aspect: [(1, event("signal_passed", f"Passed S at {aspect}"))]),
    "too_few_brakes": (9, 10, lambda cars: [(2, {"cars_cut_out": cars})]),
    "test_not_made": ("Class I brake", "Class IA brake", lambda name: [(9, event("certificate", f"{name} test passed"))], {"tests_due": ["class_1"]}),
    "test_spoiled": ("test_failed", "test_void", lambda kind: [(1, event(kind, "Leakage test"))]),
    "detector_alarm_ignored": (239, 241, lambda s: [(s, ALARM)]),
    "left_uninspected": ("inspected", "radio", lambda kind: [(1, ALARM), (2, STAND), (1, event(kind)), (1, mph(3))]),
    "too_fast_after_a_silent_detector": (31, 31.1, lambda v: [(190, mph(v) | event("detector_silent"))]),
    "too_fast_with_a_defective_car": (11, 11.1, lambda v: [(7, mph(v, equipment_mph=10))]),
    "heavy_draft": (360, 361, lambda klb: [(1, {"max_draft_klb": klb})]),
    "heavy_buff": (250, 251, lambda klb: [(1, {"max_buff_klb": klb})]),
    "derailed_by_side_force": ("off the end", "by jackknifing", lambda how: [(1, event("derailment", f"Derailed {how}"))]),
    "knuckle_broken": ("ground", "knuckle", lambda kind: [(1, event(kind))]),
}  # fmt: skip


@pytest.mark.parametrize("name", CASES)
def test_a_check_is_silent_on_one_side_of_its_threshold_and_cites_its_rule_on_the_other(name):
    kept, broken, run, options = (*CASES[name], {})[:4]
    assert name not in [each.check for each in examined(run(kept), **options)]
    (finding,) = [each for each in examined(run(broken), **options) if each.check == name]
    assert finding.rule.split()[0] in ("CSX", "BNSF", "CP") and "{" not in finding.text


def test_every_check_is_in_a_profile_and_every_citation_has_a_check():
    assert set(citations_of("csx")) | set(citations_of("cp")) == set(CHECKS)


def test_the_profile_decides_the_rule_and_the_limit():
    run = [(1, {}), (30, air(10, exhausting=1)), (10, {"exhausting": 0}), (1, RELEASE)]
    assert [each.rule for each in examined(run) if "release" in each.check] == []
    assert [each.rule for each in examined(run, "cp") if "release" in each.check] == ["CP 5.0 C"]


def test_a_breach_that_goes_on_is_one_finding_dated_from_its_start():
    speeding = [(10, mph(20, head_mp=81.0)), (60, mph(30)), (40, mph(20)), (10, mph(30))]
    assert [each.t_s for each in examined(speeding)] == [10.5, 110.5]


def test_a_finding_gives_the_speed_at_its_start_and_a_pressure_once_it_has_settled():
    (speeding,) = examined([(1, mph(28, head_mp=81.0)), (10, mph(34))])
    assert (speeding.t_s, speeding.done) == (0.5, "Ran at 28 mph against a limit of 25")
    (light,) = examined([(1, {}), (1, air(1)), (12, air(4))])
    assert (light.t_s, light.done) == (1.5, "Made a reduction of only 4 psi")


def test_a_rule_that_the_lesson_teaches_costs_more():
    findings, file = examined([(5, mph(20, independent=0.25))]), beginning()[0].file
    scores = [
        verdict_of(file.model_copy(update={"lesson": Lesson(teaches=[rule])}), findings, []).score
        for rule in ("CSX 550", "CSX 5505")
    ]
    assert scores == [95, 75]


@given(st.lists(st.sampled_from(sorted(CASES)), max_size=3), st.sampled_from(["csx", "cp"]))
def test_any_run_of_mistakes_is_examined_without_a_crash(names, rules):
    phases = [(min(s, 12), each) for name in names for s, each in CASES[name][2](CASES[name][1])]
    assert all(
        each.done and each.asks
        for each in examined(phases, rules)
        if each.check not in ("knuckle_broken", "ptc_sounded_the_horn")
    )

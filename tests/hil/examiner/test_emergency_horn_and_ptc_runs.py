"""Real runs: emergencies, telemetry, the horn, permissions and answers to PTC."""

from dataclasses import replace
from pathlib import Path

import pytest

from hil.examiner.live import LiveExaminer
from hil.examiner.permissions import Permissions, small_talk
from hil.files.scenario.loading import load_scenario, scenario_from
from hil.run.run import virtual_run
from onboard.events import Event

CASES = Path(__file__).with_name("cases")
long = pytest.mark.long


def rules_broken(scenario):
    virtual_run(scenario, live := LiveExaminer(scenario)).finish()
    return [each.rule for each in live.examiner.findings]


def drive(steps, seconds, line="flat", **start):
    keys = {"format": 1, "territory": str(CASES / f"{line}.toml"), "consist": "local"}
    start = {"milepost": 5.7, "speed_mph": 35} | start
    return rules_broken(
        scenario_from(keys | {"duration_s": seconds, "start": start, "step": steps})
    )


def at(t_s, press=(), **controls):
    return {"at_s": t_s, "set": controls, "press": list(press)}


def fault(t_s, kind, **more):
    return {"at_s": t_s, "fault": {"kind": kind, **more}}


@long
@pytest.mark.parametrize(
    "name, rules",
    [
        ("own-emergency-no-eot", ["CSX 5653 D"]),
        ("heavy-no-telemetry-1pct", ["CSX 5701"]),
        ("local-no-telemetry", []),
        ("horn-one-blip", ["CSX PTC item 15"]),
        ("work-zone-lesson", []),
    ],
)
def test_a_case_gets_its_right_mark(name, rules):
    assert rules_broken(load_scenario(CASES / f"{name}.toml")) == rules


def test_a_permission_confirmed_before_it_is_given_is_marked():
    scenario = load_scenario(CASES / "work-zone-lesson.toml")
    file = scenario.file.with_its_mistake().model_copy(update={"duration_s": 8})
    assert rules_broken(replace(scenario, file=file)) == ["CSX PTC item 19"]


@pytest.mark.parametrize(
    "words, given",
    [
        ("Foreman: you may pass through my limits, not exceeding 25 mph.", True),
        ("OK to come on through, no restrictions.", True),
        ("Foreman: you do not have permission yet.", False),
        ("Foreman: wait for permission.", False),
        ("Dispatcher: you may pass signal 12 at restricted speed.", False),
        ("Detector, milepost 18.", False),
    ],
)
def test_only_words_that_grant_a_work_zone_do_so(words, given):
    (permissions := Permissions()).see([Event(0, "radio", words)])
    assert permissions.given("work_zone") == given


@long
@pytest.mark.parametrize(
    "begins_s, rules", [((12, 17, 22, 27), ["FRA 222.21"]), ((12, 15), ["CSX PTC item 15"])]
)
def test_blasts_of_one_length_are_a_lesser_fault_than_a_signal_cut_short(begins_s, rules):
    steps = [at(t_s + 2 * off, horn=not off) for t_s in begins_s for off in (0, 1)]
    assert drive(steps, 35, "xing", set={"throttle": 2}) == rules


ORDERED = {
    "CSX 5653 B": (
        [at(2, automatic="emergency", throttle=0), at(5, ["eot_emergency"])],
        {"set": {"throttle": 8}},
    ),
    "CSX 5653 C": (
        [fault(2, "hose_parted", car=9), at(5, ["eot_emergency"], bail=True), at(12, throttle=0)],
        {"set": {"throttle": 4}},
    ),
    "CSX 5652": (
        [fault(3, "dynamic_brake_failure"), at(6, independent=0.4), at(8, automatic=12, bail=True)],
        {"set": {"dynamic": 5}},
    ),
    "CSX 5654 A": (
        [fault(3, "heavy_leak", car=9, cfm=40), at(12, automatic="minimum", bail=True)],
        {"set": {"throttle": 5}},
    ),
    "BNSF 104.13": (
        [at(4, automatic="suppression", throttle=0, bail=True)],
        {"set": {"throttle": 8}, "overspeed_mph": 35.2},
    ),
}


@long
@pytest.mark.parametrize("rule", ORDERED)
def test_doing_just_what_a_rule_orders_gets_no_finding(rule):
    steps, start = ORDERED[rule]
    assert drive(steps, 28 if rule.startswith("BNSF") else 40, **start) == []


@pytest.mark.parametrize("way, rules", [("EAST", []), ("WEST", ["CSX PTC item 20"])])
def test_the_direction_told_to_ptc_is_held_against_the_true_one(way, rules):
    keys = ["MENU 1", "CUT IN", "SELECT LOCATION", "MAIN", way]
    assert drive([at(2, keys)], 6, speed_mph=0, ptc="cut_out") == rules


@long
@pytest.mark.parametrize("from_s", [0, 3])
def test_no_finding_rests_on_the_handles_of_a_silent_stand(from_s):
    steps = [fault(from_s, "device_silent", device="control_stand")]
    assert drive(steps, 40, set={"throttle": 6}) == []


@long
def test_one_enforcement_is_one_finding_though_the_slack_moves_the_train_again():
    assert rules_broken(load_scenario("ptc-19-work-zone")).count("CSX PTC item 12") == 1


@long
def test_dragging_a_leaking_train_on_is_marked_and_stopping_it_by_the_book_is_not():
    leak = [fault(5, "heavy_leak", cfm=40), at(15, automatic="minimum", bail=True)]
    dragged = [*leak, at(30, bail=False)]
    assert "CSX 5654" in drive(dragged, 260, speed_mph=45, set={"throttle": 4})
    stopped = [
        fault(5, "heavy_leak"),
        at(20, automatic="minimum", bail=True),
        at(42, automatic=9, throttle=2),
        at(55, automatic=12, throttle=1),
        {"when": "speed_mph < 3", "set": {"automatic": 15}},
        {"when": "speed_mph < 0.05", "set": {"independent": 1, "throttle": 0, "bail": False}},
    ]
    assert drive(stopped, 160, speed_mph=30, set={"throttle": 3}) == []


def test_small_talk_is_no_danger_and_a_dispatcher_s_word_opens_no_work_zone():
    assert small_talk("Good morning, highball, no delays today.")
    assert not small_talk("Good morning. Stop your train!") and not small_talk("Washout at 9.")
    (permissions := Permissions()).see([Event(0, "radio", "Dispatcher: you may proceed.")])
    assert permissions.given("stop_signal") and not permissions.given("work_zone")


@long
@pytest.mark.parametrize(("pause_s", "rules"), [(0, ["CSX 5553 A"]), (5, [])])
def test_the_dynamic_brake_waits_at_its_first_notch(pause_s, rules):
    steps = [at(12, dynamic=1), *(at(11 + pause_s + n, dynamic=n) for n in range(2, 6))]
    assert drive(steps, 25) == rules

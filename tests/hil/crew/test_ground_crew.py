import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hil.files.scenario.jobs import CHORES, TESTS
from hil.files.scenario.loading import checked_step, scenario_from
from hil.run.run import virtual_run

SHORT = "kind,count,tons,length_ft,role\nsd40,1,190,69,\nboxcar,4,100,40,\n"
# What a good engineer does on hearing each call.
ANSWERS = {
    "20 psi": {"automatic": 20},
    "10 psi": {"automatic": 10},
    "Cut out": {"cut_out_valve": "out"},
    "Release them": {"automatic": "release", "cut_out_valve": "freight"},
    "Release both": {"independent": 0},
    "Full independent.": {"independent": 1},
    "Release the independent": {"independent": 0},
    "Bail them": {"bail": True},
    "Apply the train brakes": {"automatic": 10, "bail": True},
}


class Yard:
    def __init__(self, folder, consist=SHORT, territory="test-track", **start):
        (folder / "train.csv").write_text(consist)
        keys = {"format": 1, "territory": territory, "consist": "train.csv", "duration_s": 9000}
        self.run = virtual_run(scenario_from(keys | {"start": {"milepost": 2.0} | start}, folder))

    def do(self, **step):
        self.run.script.do(checked_step(step, self.run.world.scenario))
        return self

    def ask(self, job, answers=ANSWERS):
        """Returns the outcome, or the last thing said."""
        self.do(ask=job)
        heard, began = "", len(self.run.events)
        while self.run.advance(1) and self.run.row["ground_job"]:
            if (call := self.run.row["radio"]) != heard:
                heard = call
                for words in (each for each in answers if each in call):
                    self.do(set=answers[words])
        self.run.advance(0.2)
        outcomes = [e.text for e in self.run.events[began:] if e.kind.startswith(("test", "cert"))]
        return outcomes[0] if outcomes else self.run.row["radio"]


@pytest.fixture
def yard(tmp_path):
    return lambda *consist, **start: Yard(tmp_path, *consist, **start)


@pytest.mark.parametrize(
    ("test", "shows"),
    [
        ("class_1", "leakage AFM"), ("class_1a", "4 cars"), ("class_2", "MP 2.0"),
        ("class_3", "the rear applied and released"), ("transfer", "by employee 4417"),
        ("air_flow", "day 1 at 1200"), ("leakage", "leakage 0.4 psi a minute"),
    ],
)  # fmt: skip
def test_a_sound_train_gets_its_certificate(yard, test, shows):
    outcome = yard(picked_up=2).ask(test)
    assert outcome.startswith(f"{TESTS[test].title} passed") and shows in outcome


@pytest.mark.parametrize(
    ("test", "fault", "report"),
    [
        ("class_1", {"kind": "sticking_brake", "car": 2}, "brake not released on car 2"),
        ("class_1a", {"kind": "angle_cock_closed", "car": 2}, "angle cock closed behind car 2; brake not applied on cars 3 to 4"),
        ("class_2", {"kind": "brake_inoperative", "car": 4}, "brake not applied on car 4"),
        ("class_3", {"kind": "angle_cock_closed", "car": 1}, "the rear stayed at"),
        ("transfer", {"kind": "hand_brake_on", "car": 3}, "hand brake left on car 3"),
        ("air_flow", {"kind": "heavy_leak", "car": 3, "cfm": 75}, "CFM; brake pipe leaking at car 3"),
        ("leakage", {"kind": "heavy_leak", "car": 1, "cfm": 1.5}, "psi a minute"),
        ("end_of_train", {"kind": "eot_valve_failed"}, "no air exhausted"),
    ],
)  # fmt: skip
def test_a_hidden_defect_fails_the_test_that_would_show_it(yard, test, fault, report):
    train = yard().do(fault=fault)
    train.run.advance(10)
    outcome = train.ask(test)
    assert "failed" in outcome and report in outcome


def test_a_class_3_test_does_not_look_at_the_cars_between(yard):
    assert "passed" in yard().do(fault={"kind": "brake_inoperative", "car": 2}).ask("class_3")


def test_a_dead_brake_fails_its_retest_and_a_sticking_one_is_cut_out_and_certified(yard):
    train = yard().do(fault={"kind": "brake_inoperative", "car": 1})
    train.ask("transfer")
    assert train.ask("retest") == "Brake retest failed: brake not applied on car 1"
    train = yard().do(fault={"kind": "sticking_brake", "car": 2})
    train.ask("class_1")
    assert "Cut out and tagged: car 2" in train.ask("repair")
    assert "brakes cut out: car 2" in train.ask("transfer")


@pytest.mark.parametrize(
    ("answers", "start", "why"),
    [
        ({"20 psi": {"automatic": 26}}, {}, "the reduction was 26 psi, not 20"),
        (ANSWERS | {"Walking": {"automatic": "release"}}, {}, "released before the signal"),
        (ANSWERS, {"regulating_psi": 80}, "the regulating valve was at 80 psi"),
        ({"Charge": {"automatic": 20}}, {"brakes": "empty"}, "applied before the signal"),
        ({"Set them": {"independent": 0, "throttle": 3}}, {}, "the train moved"),
    ],
    ids=range(5),
)
def test_a_wrong_move_voids_the_test(yard, answers, start, why):
    outcome = yard(**start).ask("class_1", answers)
    assert "void" in outcome and why in outcome


def test_the_helper_running_and_consist_tests(yard):
    assert "has no helper" in yard().ask("helper")
    assert "passed" in yard(SHORT + "sd40,1,190,69,helper\n").ask("helper")
    assert "passed" in yard(speed_mph=20).ask("running")
    unbailed = {"Apply the train brakes": {"automatic": 10}}
    assert "not kept released" in yard(speed_mph=20).ask("running", unbailed)
    light = yard("kind,count,tons,length_ft\nsd40,2,190,69")
    assert "not secured" in light.ask("locomotive_consist")
    light.ask("apply_hand_brakes")
    assert "passed" in light.ask("locomotive_consist")


def test_the_hand_brakes_applied_hold_a_released_train_on_a_mountain_grade(yard):
    train = yard(SHORT, "mountain", milepost=215.0, set={"automatic": 20})
    train.ask("apply_hand_brakes")
    train.do(set={"automatic": "release", "independent": 0}).run.advance(60)
    assert train.run.row["head_ft"] < 5 and train.run.row["car_bc_rear_psi"] == 0
    assert "high pressure" in train.ask("set_retainers") and train.run.row["retainers"] == 4


@pytest.mark.parametrize(
    ("detector", "fault", "heard", "limit_mph"),
    [
        ("hot_box", {"kind": "hot_bearing"}, "hot bearing, car 3", 4),
        ("hot_box", {"kind": "flat_wheel"}, "no defects", 10),
        ("wheel_impact", {"kind": "flat_wheel", "inches": 2.3}, "flat wheel, car 3", 50),
        ("dragging_equipment", {"kind": "dragging_equipment"}, "dragging equipment, car 3", None),
        ("hot_box", {"kind": "detector_silent"}, "nothing heard", None),
    ],
)
def test_a_detector_names_what_it_can_see_and_an_inspection_sets_the_speed(
    yard, write, detector, fault, heard, limit_mph
):
    write(
        "line.toml",
        f'format = 1\nname = "L"\nfrom_mp = 0\nto_mp = 9\ndetector = [{{ id = "D", mp = 2.01, kind = "{detector}" }}]',
    )
    train = yard(SHORT, "line.toml", speed_mph=20).do(fault=fault)
    train.run.advance(15)
    assert [each.text for each in train.run.events if each.kind.startswith("detector")] == [
        f"Detector, milepost 2.01: {heard}"
    ]
    train.do(set={"independent": 1, "automatic": 26}).run.advance(30)
    train.ask("inspect")
    assert train.run.row["equipment_mph"] == limit_mph


@settings(max_examples=15)
@given(
    st.lists(
        st.tuples(st.sampled_from([*TESTS, *CHORES]), st.sampled_from(list(ANSWERS.values()))),
        max_size=6,
    )
)
def test_any_requests_leave_the_ground_crew_able_to_work(yard, requests):
    train = yard()
    for job, answer in requests:
        train.do(ask=job, set=answer).run.advance(3)
    train.do(ask="cancel")
    assert (
        train.run.world.ground_crew.job is None and not train.run.world.train.pipework.closed_cocks
    )

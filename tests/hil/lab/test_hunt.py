"""The hunter finds nothing in our onboard, and finds each kind of failure in one that is broken."""

import sys
from pathlib import Path

import pytest

from firmware_bridge.frames import PlantValve
from hil.files.scenario.loading import load_scenario
from hil.lab.hunt.draw import draw, draw_unswitched
from hil.lab.hunt.export import export
from hil.lab.hunt.search import try_cases
from hil.lab.hunt.trial import judge, refereed, scenario_of
from hil.run.run import virtual_run
from hil.standins.brake_valve import BrakeValve
from onboard.brakes.emergency import Emergency
from onboard.ptc import protection, stop_finder
from onboard.ptc.enforcement import Enforcement
from onboard.ptc.guard import guard
from tests.links import crossed_terminals, started

ROOT = Path(__file__).parents[3]
CASES = sorted(
    each for each in Path(__file__).with_name("cases").glob("*.toml") if "-line" not in each.name
)


def passes(path):
    run = virtual_run(load_scenario(path))
    run.finish()
    return run.passed


@pytest.mark.parametrize("path", CASES, ids=lambda each: each.stem)
def test_a_known_way_past_ptc_is_closed(path):
    assert passes(path)


def test_a_case_depends_on_its_seed_and_number_alone_and_is_a_valid_scenario():
    assert draw(5, 7) == draw(5, 7) != draw(5, 8)
    assert all(scenario_of(draw(5, number, number % 2 == 0)) for number in range(60))


def test_a_short_hunt_finds_nothing(headend):
    result = headend("hunt", "--cases", 24, "--seed", 11, "--json")
    assert (result.returncode, result.json["cases"], result.json["failures"]) == (0, 24, [])


@pytest.mark.long
def test_a_longer_hunt_finds_nothing(headend):
    result = headend("hunt", "--cases", 300, "--seed", 12, "--json").json
    assert result["failures"] == [] and result["unavoidable"] < 0.03 * 300


def no_predictor(patch):
    patch.setattr(Enforcement, "review", lambda *arguments: None)


def no_speed_guard(patch):
    no_predictor(patch)
    patch.setattr(protection, "guard_speed", lambda *arguments: None)


def only_the_stand_ins(patch):
    patch.setattr(stop_finder, "aspect_told", lambda basic, full: basic)


def no_stop_before_proceeding(patch):
    patch.setattr(stop_finder, "aspect_told", lambda basic, full: "restricting" if full else basic)


def a_timid_guard(patch):
    patch.setattr(guard, "GPS_ERROR_FT", 400.0)


def no_reset(patch):
    patch.setattr(Emergency, "step", lambda self, *arguments: setattr(self, "cause", "stuck"))


def a_valve_that_forgets(patch):
    def react(self, now_s, react=BrakeValve.react):
        react(self, now_s)
        if self.inbox.lost_kinds and now_s % 4 > 2:
            self.outbox.put(PlantValve(90, 0, cut_in=True))

    patch.setattr(BrakeValve, "react", react)


@pytest.mark.parametrize(
    ("spoil", "kind", "first"),
    [
        (no_predictor, "passed_stop", 0),
        (no_predictor, "entered_too_fast", 10),
        (no_speed_guard, "unenforced_speed", 0),
        (a_timid_guard, "needless_penalty", 5),
        pytest.param(only_the_stand_ins, "entered_too_fast", 115, marks=pytest.mark.long),
        pytest.param(no_stop_before_proceeding, "passed_stop", 3, marks=pytest.mark.long),
        (no_reset, "unrecoverable", 20),
        (a_valve_that_forgets, "released_by_fault", 1130),
    ],
)
def test_a_broken_onboard_is_caught_and_its_scenario_fails_only_while_it_is_broken(
    spoil, kind, first, tmp_path
):
    numbers = range(first, first + 30)
    with pytest.MonkeyPatch.context() as patch:
        spoil(patch)
        outcomes = (
            try_cases(1, range(number, number + 1), draw_unswitched)[0] for number in numbers
        )
        outcome = next(each for each in outcomes if each.found and each.found[1].kind == kind)
        assert not passes(path := export(*outcome.found, tmp_path, "case"))
    assert passes(path) or kind == "released_by_fault"


@pytest.mark.long
def test_an_outside_onboard_with_no_ptc_is_caught_on_a_rig(stack, write, headend):
    ours, theirs = crossed_terminals(stack)
    example = ROOT / "docs" / "examples" / "small_onboard.py"
    started(stack, [sys.executable, example, ROOT / "firmware_bridge" / "headend.dbc", theirs])
    can = (
        f'can = {{ interface = "slcan", channel = "{ours}", options = {{ sleep_after_open = 0 }} }}'
    )
    rig = write("rig.toml", f"format = 1\n{can}\ndevices.onboard.outside = true")
    result = headend("hunt", "--rig", rig, "--cases", 1, "--seed", 102, "--json")
    assert result.returncode == 1 and result.json["failures"][0]["kind"] == "passed_stop"


@pytest.mark.parametrize(
    ("seed", "number"),
    [
        pytest.param(1, 175, id="INIT over a turnout"),
        pytest.param(1, 662, id="a switch thrown within the doubt"),
        pytest.param(1, 1307, id="a reset after a stall"),
        pytest.param(5, 139, id="GPS jumps past the start of a limit"),
        pytest.param(5, 1815, id="bailed off after the stop"),
        pytest.param(5, 2169, id="a restricting signal passed during an INIT"),
        pytest.param(5, 2463, id="the units break away under power"),
        pytest.param(20261225, 1031, id="a tachometer that drifts into reverse"),
        pytest.param(5, 3243, id="a cab signal to acknowledge"),
        pytest.param(20270302, 4536, id="a creep that the tachometer shows as a stop"),
    ],
)
def test_what_the_hunter_once_found_stays_mended(seed, number):
    assert try_cases(seed, range(number, number + 1), draw_unswitched)[0].found is None


def test_an_order_that_never_reaches_the_train_is_unavoidable_and_one_that_does_is_enforced():
    case = draw_unswitched(20270114, 2173)  # a work zone, issued while the office is 15 s late
    assert judge(case, refereed(case)).unavoidable
    case.faults.clear()
    assert refereed(case).failure is None

from dataclasses import replace

import pytest

from firmware_bridge.frames import AlerterCommand, StandControls, StandSwitches
from onboard.alerter import Alerter
from onboard.events import Log
from onboard.rules.profile import rules_of

pytestmark = pytest.mark.braking

DARK, LIT = AlerterCommand(), AlerterCommand(lamp=True)


def step(alerter, seconds, mph=40, bc_psi=0, presses=0, in_penalty=False, switches=None, **handles):
    stand, switches = StandControls(**handles), StandSwitches(**switches or {})
    return alerter.step(seconds, stand, switches, presses, mph, bc_psi, in_penalty)


@pytest.fixture
def log():
    return Log()


@pytest.fixture
def alerter(log):
    """It has just begun to count."""
    alerter = Alerter(rules_of("bnsf"), log)
    step(alerter, 0)
    return alerter


def test_it_starts_idle_with_the_whole_warning_to_come(log):
    alerter = Alerter(rules_of("bnsf"), log)
    assert (alerter.state, alerter.demands_penalty, alerter.penalty_in_s) == ("idle", False, 20)


@pytest.mark.parametrize(("bc_psi", "state"), [(24.9, "counting"), (25, "idle")])
def test_25_psi_in_the_cylinder_stops_the_count(alerter, bc_psi, state):
    assert step(alerter, 1, bc_psi=bc_psi) == DARK
    assert alerter.state == state


def test_the_count_begins_when_the_cylinder_falls_with_no_handle_moved(alerter):
    step(alerter, 1, bc_psi=30)
    step(alerter, 1)
    assert alerter.state == "counting"


@pytest.mark.parametrize(("mph", "cycle_s"), [(0, 120), (20, 120), (24, 100), (60, 40)])
def test_it_warns_after_2400_over_the_speed_and_at_most_120_seconds(alerter, log, mph, cycle_s):
    assert step(alerter, cycle_s - 0.25, mph) == DARK and log.take() == []
    assert step(alerter, 0.25, mph) == AlerterCommand(lamp=True, sounder=True)
    assert [event.text for event in log.take()] == ["Alerter warning"]


@pytest.mark.parametrize(
    ("warned_s", "lamp", "sounder"),
    [(0.49, True, True), (0.5, False, False), (0.99, False, False), (1, True, True), (9.75, False, False), (10.5, False, True), (19.25, True, True)],
)  # fmt: skip
def test_the_lamp_flashes_and_the_horn_with_it_for_the_first_10_seconds(
    alerter, warned_s, lamp, sounder
):
    step(alerter, 60)
    assert step(alerter, warned_s) == AlerterCommand(lamp, sounder)


@pytest.mark.parametrize(("warned_s", "sounder"), [(7.5, False), (7.75, True)])
def test_the_horn_is_steady_from_half_way_through_a_warning_of_any_length(log, warned_s, sounder):
    alerter = Alerter(replace(rules_of("bnsf"), alerter_warning_s=15.5), log)
    step(alerter, 0)
    step(alerter, 60)
    assert step(alerter, warned_s) == AlerterCommand(False, sounder)


def test_the_penalty_comes_20_seconds_into_the_warning(alerter):
    step(alerter, 60)
    step(alerter, 19.75)
    assert (alerter.state, alerter.demands_penalty, alerter.penalty_in_s) == (
        "warning",
        False,
        0.25,
    )
    assert step(alerter, 0.25) == LIT
    assert (alerter.state, alerter.demands_penalty) == ("penalty", True)


@pytest.mark.parametrize(
    ("move", "resets"),
    [
        ({"throttle": 1}, True), ({"dynamic": 1}, True), ({"horn": True}, True), ({"bell": True}, True),
        ({"radio": True}, True), ({"presses": 1}, True), ({"sand": True}, False), ({"independent": 0.1}, False),
    ],
)  # fmt: skip
def test_a_listed_control_gives_back_the_whole_cycle_and_the_whole_warning(alerter, move, resets):
    for seconds, handles in ((60, {}), (19, {}), (0.25, move), (59.75, move)):
        step(alerter, seconds, **handles)
    assert (alerter.state == "counting" and alerter.penalty_in_s == 20) == resets


def test_the_demand_stands_until_the_brakes_have_it_and_the_lamp_until_they_are_reset(alerter):
    step(alerter, 60)
    step(alerter, 20)
    assert step(alerter, 1, presses=1, bc_psi=50) == LIT and alerter.demands_penalty
    assert step(alerter, 1, in_penalty=True) == LIT and not alerter.demands_penalty
    assert step(alerter, 1) == DARK and alerter.state == "idle"


ISOLATED, SLOW = {"isolated": True}, {"slow_speed": True}
PULLING, SUPPRESSED = {"reverser": "forward", "throttle": 1}, {"automatic": "suppression"}


@pytest.mark.parametrize(
    ("switches", "handles", "mph", "nullified"),
    [
        (ISOLATED, {}, 1.9, True), (ISOLATED, {}, 2, False), (ISOLATED, {"throttle": 1}, 0, False),
        (ISOLATED, {"reverser": "forward"}, 0, False), ({}, {}, 0, False),
        (SLOW | ISOLATED, PULLING, 3.9, True), (SLOW | ISOLATED, PULLING, 4, False), ({}, PULLING, 0, False),
        (SLOW, {"throttle": 1}, 0, False), (SLOW, {"reverser": "forward"}, 0, False),
        ({"valve_type": "26", "cut_out_valve": "passenger"}, SUPPRESSED, 1, True),
        ({"valve_type": "30", "cut_out_valve": "passenger"}, SUPPRESSED, 1, True),
        ({"valve_type": "26", "cut_out_valve": "passenger"}, {}, 1, False),
        ({"valve_type": "26"}, SUPPRESSED, 1, False), ({"cut_out_valve": "passenger"}, SUPPRESSED, 1, False),
    ],
)  # fmt: skip
def test_each_nullifying_procedure_needs_every_one_of_its_steps(
    alerter, switches, handles, mph, nullified
):
    step(alerter, 1, mph, switches=switches, **handles)
    assert alerter.state == ("idle" if nullified else "counting")


@pytest.mark.parametrize(("seconds", "calm"), [(57.96875, True), (58, False)])
def test_it_is_calm_unless_2_more_seconds_and_a_quarter_mph_would_end_the_count(
    alerter, seconds, calm
):
    step(alerter, seconds, 39.75)
    assert alerter.calm(39.75) == calm


def test_it_is_calm_when_idle_only_at_a_stand_and_never_in_a_warning(alerter):
    step(alerter, 60)
    assert not alerter.calm(0)
    step(alerter, 1, bc_psi=30)
    assert alerter.calm(0) and not alerter.calm(0.1)


def test_time_that_is_let_pass_is_counted(alerter):
    alerter.let_pass(59.5)
    assert step(alerter, 0.25) == DARK
    assert step(alerter, 0.25).sounder


def test_time_that_is_let_pass_while_idle_is_not_counted(alerter):
    step(alerter, 1, bc_psi=30)
    alerter.let_pass(500)
    step(alerter, 1)
    assert step(alerter, 59.75) == DARK

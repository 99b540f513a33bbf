import pytest

from firmware_bridge.frames import BrakeCommand, BrakeStatus, StandControls, StandSwitches
from onboard.brakes.computer import AirBrakeComputer
from onboard.events import Log
from onboard.rules.profile import rules_of

pytestmark = pytest.mark.braking

CHARGED, VENTED = BrakeStatus(90, 90), BrakeStatus(emergency=True)


@pytest.fixture
def brakes():
    return AirBrakeComputer(rules_of("csx"), Log())


def step(
    brakes, seconds=0.25, status=CHARGED, switches=None, penalty=(), emergency=None, **handles
):
    switches = StandSwitches(**{"regulating_psi": 90} | (switches or {}))
    return brakes.step(
        seconds, StandControls(**handles), switches, status, True, penalty, emergency
    )


def test_the_handles_reach_the_valve(brakes):
    assert not brakes.cuts_power
    assert step(brakes) == BrakeCommand(90, 64, 0, cut_in=True)
    command = step(brakes, automatic="minimum", independent=0.5, bail=True)
    assert command == BrakeCommand(84, 64, 36, cut_in=True, bail=True) and not brakes.cuts_power


def test_a_trailing_unit_works_no_brake_but_the_emergency(brakes):
    command = step(
        brakes, switches={"trail": True}, automatic="emergency", independent=1, bail=True
    )
    assert command == BrakeCommand(0, 64, 0, emergency=True)


def test_the_cut_out_valve_leaves_the_independent_working(brakes):
    command = step(brakes, switches={"cut_out_valve": "out"}, independent=1)
    assert (command.cut_in, command.independent_psi) == (False, 72)


@pytest.mark.parametrize(("bp_psi", "cut_in"), [(80.32, True), (80.3, False), (79, False)])
def test_in_lap_the_valve_finishes_a_reduction_but_does_not_maintain(brakes, bp_psi, cut_in):
    assert step(brakes, status=BrakeStatus(80, bp_psi), automatic="lap").cut_in == cut_in


@pytest.mark.parametrize(("regulating_psi", "psi"), [(90, 64), (110, 78)])
def test_a_penalty_is_a_full_service_with_the_power_cut(brakes, regulating_psi, psi):
    command = step(brakes, switches={"regulating_psi": regulating_psi}, penalty=["alerter"])
    assert command == BrakeCommand(psi, psi, cut_in=True, penalty=True) and brakes.cuts_power


def test_an_emergency_empties_the_pipe_with_the_power_cut(brakes):
    command = step(brakes, emergency="by PTC")
    assert command == BrakeCommand(0, 64, cut_in=True, emergency=True) and brakes.cuts_power


@pytest.mark.parametrize(("demand", "cause"), [(None, "from the train line"), ("by PTC", "by PTC")])
def test_a_vented_pipe_is_an_emergency_from_the_train_line_unless_we_asked(brakes, demand, cause):
    assert step(brakes, status=VENTED, emergency=demand).emergency
    assert (brakes.emergency.cause, brakes.cuts_power) == (cause, demand is not None)


@pytest.mark.parametrize(
    ("valve_type", "automatic", "resets"),
    [("26", "suppression", True), ("26", "lap", False), ("24RL", "lap", True), ("24RL", "suppression", False)],
)  # fmt: skip
def test_a_penalty_resets_in_suppression_or_in_a_24rls_lap(brakes, valve_type, automatic, resets):
    step(brakes, penalty=["alerter"])
    for _ in range(20):
        command = step(brakes, 1, switches={"valve_type": valve_type}, automatic=automatic)
    assert (command.penalty, command.er_psi) == (not resets, 64)


def test_resetting_an_emergency_resets_a_penalty(brakes):
    step(brakes, penalty=["alerter"])
    for _ in range(60):
        step(brakes, 1, VENTED, automatic="emergency")
    assert step(brakes) == BrakeCommand(90, 64, cut_in=True) and not brakes.cuts_power


@pytest.mark.parametrize(("seconds", "again"), [(0.95, False), (1.0, True)])
def test_the_valve_has_a_second_to_stop_reporting_an_emergency_that_was_reset(
    brakes, seconds, again
):
    step(brakes, 60, VENTED, automatic="emergency")
    assert not step(brakes, status=VENTED).emergency
    assert step(brakes, seconds, VENTED).emergency == again


def test_it_is_not_steady_until_that_second_has_passed(brakes):
    step(brakes, 60, VENTED, automatic="emergency")
    step(brakes)
    step(brakes, 0.75)
    assert not brakes.steady
    step(brakes, 0.25)
    assert brakes.steady


@pytest.mark.parametrize(
    ("inputs", "steady"),
    [
        ({}, True), ({"automatic": "full_service"}, True), ({"automatic": "service"}, False),
        ({"automatic": "first_service"}, False), ({"penalty": ["alerter"]}, False), ({"emergency": "by PTC"}, False),
    ],
)  # fmt: skip
def test_it_is_steady_only_while_nothing_is_being_timed(brakes, inputs, steady):
    assert not brakes.steady
    step(brakes, **inputs)
    assert brakes.steady == steady


def test_a_steady_command_is_not_worked_out_again(brakes):
    assert step(brakes) is step(brakes)


def test_an_emergency_is_heard_from_the_first_moment(brakes):
    assert step(brakes, 0, VENTED).emergency

import pytest

from firmware_bridge.frames import StandControls
from onboard.brakes.emergency import TRAIN_LINE, Emergency
from onboard.events import Log
from onboard.rules.profile import rules_of

pytestmark = pytest.mark.braking


@pytest.fixture
def log():
    return Log()


@pytest.fixture
def emergency(log):
    return Emergency(rules_of("csx"), log)


def wait(emergency, seconds, automatic="release", demand=None, stopped=True, throttle=0):
    return emergency.step(seconds, demand, StandControls(throttle, automatic=automatic), stopped)


def test_with_no_demand_there_is_no_emergency(emergency, log):
    assert not wait(emergency, 1)
    assert (emergency.cause, emergency.next_step, emergency.cuts_power) == (None, "", False)
    assert log.take() == []


@pytest.mark.parametrize(
    ("automatic", "demand", "cause"),
    [("emergency", None, "from the handle"), ("emergency", TRAIN_LINE, "from the handle"), ("release", "by PTC", "by PTC")],
)  # fmt: skip
def test_the_handle_or_a_demand_applies_it_and_cuts_the_power_at_once(
    emergency, log, automatic, demand, cause
):
    wait(emergency, 0.25, automatic, demand)
    wait(emergency, 0.25)
    assert emergency.cause == cause and emergency.cuts_power
    assert [event.text for event in log.take()] == [f"Emergency brake {cause}"]


def test_power_outlasts_one_from_the_train_line_by_20_seconds(emergency):
    wait(emergency, 19.75, demand=TRAIN_LINE)
    assert not emergency.cuts_power
    wait(emergency, 0.25)
    assert emergency.cuts_power


def test_the_handle_cuts_that_power_for_good(emergency):
    wait(emergency, 1, demand=TRAIN_LINE)
    wait(emergency, 1, "emergency")
    wait(emergency, 1)
    assert emergency.cuts_power


def test_each_step_of_the_recovery_is_named_in_turn(emergency, log):
    for seconds, handles, step in (
        (1, {"demand": "by PTC", "stopped": False, "throttle": 1}, "AUTOMATIC BRAKE TO EMERGENCY"),
        (1, {"automatic": "emergency", "stopped": False, "throttle": 1}, "THROTTLE TO IDLE"),
        (1, {"automatic": "emergency", "stopped": False}, "THE TRAIN MUST STOP"),
        (1, {"automatic": "emergency"}, "WAIT 56 SEC"),
        (55.75, {"automatic": "emergency"}, "WAIT 1 SEC"),
        (0.25, {"automatic": "emergency"}, "AUTOMATIC BRAKE TO RELEASE"),
        (1, {"automatic": "emergency"}, "AUTOMATIC BRAKE TO RELEASE"),
    ):
        assert not wait(emergency, seconds, **handles)
        assert emergency.next_step == step
    assert wait(emergency, 1)
    assert (emergency.cause, emergency.next_step, emergency.cuts_power) == (None, "", False)
    assert [event.kind for event in log.take()] == ["emergency", "emergency_reset"]


@pytest.mark.parametrize(
    ("seconds", "lapse"), [(59.75, {}), (60, {"stopped": False}), (60, {"throttle": 1})]
)
def test_a_release_that_is_early_or_moving_or_under_power_must_be_made_again(
    emergency, seconds, lapse
):
    wait(emergency, seconds, "emergency")
    assert not wait(emergency, 1, **lapse)
    assert not wait(emergency, 100)
    assert emergency.next_step == "AUTOMATIC BRAKE TO EMERGENCY"


def test_a_second_emergency_owes_nothing_to_the_first(emergency):
    wait(emergency, 60, "emergency")
    assert wait(emergency, 1)
    assert not wait(emergency, 1, demand=TRAIN_LINE)
    assert emergency.cause == TRAIN_LINE and not emergency.cuts_power

import pytest

from firmware_bridge.frames import StandControls
from onboard.brakes.penalty import Penalty
from onboard.events import Log
from onboard.rules.profile import rules_of

pytestmark = pytest.mark.braking


def applied(*demands, railroad="csx", log=None):
    penalty = Penalty(rules_of(railroad), log or Log())
    wait(penalty, 0.25, demands, stopped=False)
    return penalty


def wait(penalty, seconds, demands=(), stopped=True, exhausting=False, **handles):
    """By default, with everything as the rule wants it."""
    stand = StandControls(**{"automatic": "suppression"} | handles)
    penalty.step(seconds, demands, stand, "suppression", stopped, exhausting)


def test_with_no_demand_there_is_nothing_to_do_or_to_reset():
    penalty = applied(log=(log := Log()))
    penalty.reset()
    assert (penalty.cause, penalty.next_step, log.take()) == (None, "", [])


def test_the_first_cause_is_kept_and_logged_once():
    penalty = applied("alerter", "PTC", log=(log := Log()))
    wait(penalty, 1, ["PTC"])
    assert penalty.cause == "alerter"
    assert [event.text for event in log.take()] == ["Penalty brake: alerter"]


@pytest.mark.parametrize(("railroad", "reset_s"), [("csx", 20), ("bnsf", 60)])
def test_it_resets_after_the_railroads_wait(railroad, reset_s):
    penalty = applied("alerter", railroad=railroad, log=(log := Log()))
    wait(penalty, reset_s - 0.25)
    assert (penalty.cause, penalty.next_step) == ("alerter", "WAIT 1 SEC")
    wait(penalty, 0.25)
    assert (penalty.cause, penalty.next_step) == (None, "")
    assert [event.kind for event in log.take()] == ["penalty", "penalty_reset"]


@pytest.mark.parametrize(
    ("lapse", "step"),
    [
        ({"stopped": False}, "THE TRAIN MUST STOP"),
        ({"demands": ["cab signal", "PTC"]}, "STILL DEMANDED: CAB SIGNAL"),
        ({"throttle": 1}, "THROTTLE TO IDLE, DYNAMIC BRAKE OFF"),
        ({"dynamic": 1}, "THROTTLE TO IDLE, DYNAMIC BRAKE OFF"),
        ({"automatic": "full_service"}, "AUTOMATIC BRAKE TO SUPPRESSION"),
        ({"exhausting": True}, "WAIT FOR THE EXHAUST TO STOP"),
    ],
)
def test_each_lapse_from_csx_5402_is_named_and_starts_the_wait_again(lapse, step):
    penalty = applied("alerter")
    wait(penalty, 19)
    wait(penalty, 100, **lapse)
    assert (penalty.cause, penalty.next_step) == ("alerter", step)
    wait(penalty, 1)
    assert penalty.next_step == "WAIT 19 SEC"


def test_bnsf_does_not_wait_for_the_exhaust():
    penalty = applied("alerter", railroad="bnsf")
    wait(penalty, 60, exhausting=True)
    assert penalty.cause is None


@pytest.mark.parametrize(
    ("railroad", "first", "later", "resets"),
    [
        ("bnsf", ["overspeed"], [], True), ("csx", ["overspeed"], [], False), ("bnsf", ["alerter"], [], False),
        ("bnsf", ["overspeed", "alerter"], [], False), ("bnsf", ["overspeed"], ["alerter"], False),
    ],
)  # fmt: skip
def test_only_an_overspeed_alone_on_bnsf_resets_without_a_stop(railroad, first, later, resets):
    penalty = applied(*first, railroad=railroad)
    wait(penalty, 1, later, stopped=False)
    wait(penalty, 60, stopped=False)
    assert (penalty.cause is None) == resets

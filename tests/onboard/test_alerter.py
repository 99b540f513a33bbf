import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware_bridge.frames import StandControls, StandSwitches
from onboard.alerter import Alerter
from onboard.events import Log
from onboard.rules.profile import rules_of


def run(alerter, seconds, mph=40, bc_psi=0, stand=None, switches=None, presses=0):
    inputs = (
        stand or StandControls(reverser="forward"),
        switches or StandSwitches(),
        presses,
        mph,
        bc_psi,
    )
    return [alerter.step(0.25, *inputs, False) for _ in range(round(4 * seconds))]


@pytest.fixture
def alerter():
    return Alerter(rules_of("bnsf"), Log())


@pytest.mark.parametrize("bc_psi", range(0, 73, 4))
def test_it_counts_only_below_25_psi(alerter, bc_psi):
    run(alerter, 1, bc_psi=bc_psi)
    assert alerter.state == ("counting" if bc_psi < 25 else "idle")


@pytest.mark.parametrize(("mph", "cycle_s"), [(0, 120), (20, 120), (40, 60), (60, 40)])
def test_it_warns_after_its_cycle_and_brakes_20_seconds_later(alerter, mph, cycle_s):
    for seconds, state in (
        (cycle_s - 0.5, "counting"),
        (1, "warning"),
        (19, "warning"),
        (1, "penalty"),
    ):
        run(alerter, seconds, mph)
        assert alerter.state == state


def test_the_horn_sounds_off_and_on_for_ten_seconds_and_then_steadily(alerter):
    sounding = [each.sounder for each in run(alerter, 80)][240:]
    assert 15 <= sum(sounding[:40]) <= 25 and all(sounding[41:])


@pytest.mark.parametrize(
    ("move", "resets"),
    [
        ({"throttle": 1}, True), ({"dynamic": 1}, True), ({"horn": True}, True), ({"bell": True}, True),
        ({"radio": True}, True), ({"sand": True}, False), ({"automatic": "minimum"}, False),
    ],
)  # fmt: skip
def test_only_the_listed_controls_reset_it(alerter, move, resets):
    run(alerter, 65)
    run(alerter, 1, stand=StandControls(reverser="forward", **move))
    assert alerter.state == ("counting" if resets else "warning")


@pytest.mark.parametrize(
    ("stand", "switches", "mph", "nullified"),
    [
        ({}, {"isolated": True}, 1.9, True),
        ({}, {"isolated": True}, 2.1, False),
        ({}, {}, 0, False),
        ({"reverser": "forward", "throttle": 1}, {"slow_speed": True, "isolated": True}, 3.9, True),
        (
            {"reverser": "forward", "throttle": 1},
            {"slow_speed": True, "isolated": True},
            4.1,
            False,
        ),
        ({"automatic": "suppression"}, {"valve_type": "26", "cut_out_valve": "passenger"}, 1, True),
        ({"automatic": "suppression"}, {"cut_out_valve": "passenger"}, 1, False),
    ],
)
def test_the_nullifying_procedures(alerter, stand, switches, mph, nullified):
    run(alerter, 200, mph, stand=StandControls(**stand), switches=StandSwitches(**switches))
    assert alerter.state == ("idle" if nullified else "penalty")


@given(
    st.lists(
        st.tuples(st.integers(1, 90), st.integers(0, 80), st.integers(0, 24), st.integers(0, 2)),
        max_size=8,
    )
)
def test_140_unattended_seconds_always_end_in_a_penalty_that_no_press_undoes(history):
    alerter, presses = Alerter(rules_of("csx"), Log()), 0
    for seconds, mph, bc_psi, presses in history:
        run(alerter, seconds, mph, bc_psi, presses=presses)
    run(alerter, 141, 0, presses=presses)
    run(alerter, 1, presses=presses + 1)
    assert alerter.demands_penalty


async def test_the_ptc_horn_does_not_reset_it(rig):
    await rig.start(milepost=16.45, speed_mph=40, engineer="none")
    await rig.until("horn == 1", within_s=40)
    await rig.until("horn == 0", within_s=20)
    await rig.until("alerter == warning", within_s=20)
    await rig.until("penalty == 1", within_s=21)
    assert rig["t_s"] < 90  # counted from the start, not from the horn

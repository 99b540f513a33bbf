import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware_bridge.frames import BrakeStatus, StandControls, StandSwitches
from onboard.brakes.automatic import positions_of
from onboard.brakes.computer import AirBrakeComputer
from onboard.events import Log
from onboard.rules.profile import rules_of

moments = st.tuples(
    st.sampled_from(positions_of("electronic")),
    st.integers(0, 1),
    st.booleans(),
    st.booleans(),
    st.integers(1, 70),
)


@given(st.lists(moments, max_size=12), st.sampled_from([None, "by PTC"]))
def test_a_safety_application_ends_only_at_a_stand_and_can_always_be_ended(history, emergency):
    brakes, switches = AirBrakeComputer(rules_of("csx"), Log()), StandSwitches(90)
    brakes.step(1, StandControls(), switches, BrakeStatus(), False, ["alerter"], emergency)
    recovery = [
        ("emergency", 0, True, False, 62),
        ("suppression", 0, True, False, 22),
        ("release", 0, True, False, 1),
    ]
    for automatic, throttle, stopped, exhausting, seconds in history + recovery:
        stand, status = (
            StandControls(throttle, automatic=automatic),
            BrakeStatus(exhausting=exhausting),
        )
        for _ in range(seconds):
            held = brakes.penalty.cause or brakes.emergency.cause
            command = brakes.step(1, stand, switches, status, stopped, [], None)
            if brakes.penalty.cause or brakes.emergency.cause:
                assert command.er_psi <= 64 and brakes.cuts_power
            else:
                assert not held or (stopped and not throttle)
    assert command.er_psi == 90 and not brakes.cuts_power


@pytest.mark.parametrize(
    ("position", "er_psi"),
    [("minimum", 84), (12, 78), ("full_service", 64), ("suppression", 64), ("handle_off", 0)],
)
async def test_each_handle_position_sets_its_pressure_without_an_emergency(rig, position, er_psi):
    await rig.start()
    rig.set(automatic=position)
    await rig.never("emergency == 1", for_s=35)
    assert rig["er_psi"] == pytest.approx(er_psi, abs=0.1)


@pytest.mark.parametrize(("consist", "graduates"), [("local", False), ("passenger", True)])
async def test_only_passenger_equipment_releases_in_steps(rig, consist, graduates):
    await rig.start(consist=consist, set={"automatic": 20})
    before_psi = rig["car_bc_rear_psi"]
    rig.set(automatic=10)
    await rig.wait(30)
    assert before_psi == pytest.approx(49, abs=2)
    assert rig["car_bc_rear_psi"] == pytest.approx(24.6 if graduates else before_psi, abs=2)


async def test_a_24rl_reduces_while_in_service_and_does_not_maintain_in_lap(rig):
    await rig.start(brake_valve="24RL", leakage_psi_per_min=5)
    rig.set(automatic="service")
    await rig.wait(3)
    rig.set(automatic="lap")
    await rig.wait(90)
    assert rig["er_psi"] == pytest.approx(81, abs=1)
    assert rig["bp_psi"] < rig["er_psi"] - 3


async def test_bail_releases_the_locomotive_and_leaves_the_cars(rig):
    await rig.start(speed_mph=40, set={"automatic": 10})
    assert rig["bc_psi"] > 20
    rig.set(bail=True)
    await rig.until("bc_psi < 1", within_s=4)
    rig.set(bail=False)
    await rig.never("bc_psi > 1 or car_bc_front_psi < 18", for_s=10)


async def test_recovery_from_a_penalty_takes_each_step_of_csx_5402(rig):
    await rig.start(speed_mph=25, engineer="none", set={"throttle": 1})
    await rig.until("penalty == 1 and pcs_open == 1", within_s=141)
    rig.set(automatic="suppression")
    await rig.until("speed_mph == 0 and recovery contains IDLE", within_s=60)
    await rig.never("penalty == 0", for_s=30)
    rig.set(throttle=0, automatic="release")
    await rig.never("penalty == 0 or er_psi > 64", for_s=30)
    rig.set(automatic="suppression")
    assert await rig.until("penalty == 0 and pcs_open == 0") == pytest.approx(20, abs=0.5)
    await rig.never("er_psi > 64", for_s=5)
    rig.set(automatic="release")
    await rig.until("car_bc_rear_psi < 1", within_s=40)


async def test_an_emergency_is_reset_after_60_seconds_in_emergency(rig):
    await rig.start()
    rig.set(automatic="emergency")
    await rig.until("bp_rear_psi < 1", within_s=5)
    rig.set(automatic="release")
    await rig.never("emergency == 0", for_s=70)
    rig.set(automatic="emergency")
    await rig.until("recovery contains RELEASE", within_s=1)
    rig.set(automatic="release")
    await rig.until("emergency == 0 and pcs_open == 0", within_s=1)
    await rig.until("car_bc_rear_psi < 1 and bp_rear_psi > 80", within_s=400)


async def test_power_outlasts_an_emergency_from_the_train_by_20_seconds(rig):
    await rig.start(speed_mph=50, set={"throttle": 4})
    rig.fault("undesired_emergency", car=10)
    await rig.until("emergency == 1", within_s=2)
    assert await rig.until("pcs_open == 1") == pytest.approx(20, abs=0.5)


async def test_overspeed_brakes_unless_the_handle_goes_to_suppression(rig):
    await rig.start(speed_mph=60, overspeed_mph=50, ptc="cut_out", rules="bnsf")
    assert 6 <= await rig.until("penalty == 1") <= 12
    await rig.start(speed_mph=60, overspeed_mph=50, ptc="cut_out", rules="bnsf")
    await rig.wait(5)
    rig.set(automatic="suppression")
    await rig.never("penalty == 1", for_s=40)


async def test_a_cab_signal_penalty_resets_only_after_it_is_acknowledged(rig):
    await rig.start()
    rig.fault("cab_signal")
    await rig.wait(5)
    rig.press("cab_signal")
    await rig.never("penalty == 1", for_s=15)
    rig.clear("cab_signal")
    await rig.wait(1)
    rig.fault("cab_signal")
    await rig.until("penalty == 1", within_s=10)
    rig.set(automatic="suppression")
    await rig.never("penalty == 0", for_s=80)
    rig.press("cab_signal")
    await rig.until("penalty == 0", within_s=21)


async def test_a_26_valve_set_to_114_holds_90_in_suppression(rig):
    await rig.start(brake_valve="26", engineer="none", set={"independent": 0})
    rig.set(regulating_psi=114, automatic="suppression", cut_out_valve="passenger")
    await rig.never("penalty == 1", for_s=150)
    assert (round(rig["bp_psi"]), rig["alerter"]) == (90, "idle")

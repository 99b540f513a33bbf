"""Faults that other train simulators have had."""

import pytest

from hil.lab import direct
from hil.lab.validation.air import standing
from hil.train.conditions import Conditions
from hil.train.layout import SERVICE


@pytest.mark.parametrize("consist", ["grain", "coal", "passenger"])
@pytest.mark.parametrize("automatic", ["release", 10])
async def test_a_start_in_motion_or_with_brakes_set_is_steady(rig, consist, automatic):
    await rig.start(
        consist=consist, speed_mph=40, leakage_psi_per_min=5, set={"automatic": automatic}
    )
    columns = (
        "bp_psi",
        "bp_rear_psi",
        "aux_rear_psi",
        "car_bc_front_psi",
        "car_bc_rear_psi",
        "bc_psi",
    )
    before = [rig[each] for each in columns]
    await rig.wait(20)
    assert [rig[each] for each in columns] == pytest.approx(before, abs=0.3)
    assert (rig["car_bc_rear_psi"] > 15) == (automatic == 10)


@pytest.mark.parametrize(
    ("cars", "psi", "leakage"), [(10, 6, 0), (100, 6, 5), (150, 10, 0.5), (100, 26, 5)]
)
def test_a_control_valve_does_not_chatter_on_a_steady_pipe(cars, psi, leakage):
    train = standing(cars, Conditions(leakage_psi_per_min=leakage))
    direct.reduce(train, psi)
    train.run(60)
    for _ in range(300):
        train.run(1)
        assert (train.air["mode"] == SERVICE).all()


def test_emergency_pressure_is_held_and_the_pipe_goes_to_zero():
    train = standing(100)
    direct.emergency(train, from_both_ends=False)
    train.run(45)
    held_psi = train.gauges.car_bc_front_psi
    train.run(600)
    assert train.gauges.car_bc_front_psi == pytest.approx(held_psi, abs=0.1) and held_psi > 75
    assert abs(train.air["pipe_pa"]).max() < 30  # 0.005 psi


async def test_opening_a_cock_to_an_empty_cut_sets_off_an_emergency(rig):
    await rig.start(brakes="empty")
    rig.fault("angle_cock_closed", car=8)
    await rig.never("emergency == 1", for_s=120)
    assert rig["bp_psi"] > 89 and rig["bp_rear_psi"] < 2
    rig.clear("angle_cock_closed")
    await rig.until("emergency == 1", within_s=2)


def test_charging_tapers():
    train, gains = standing(40, Conditions(charged=False)), []
    train.run(240)
    for _ in range(8):
        before_psi = train.gauges.aux_rear_psi
        train.run(120)
        gains.append(train.gauges.aux_rear_psi - before_psi)
    assert gains == sorted(gains, reverse=True) and gains[-1] < gains[0] / 20


@pytest.mark.long
async def test_an_overcharge_sticks_goes_into_emergency_and_is_cured_by_csx_5006(rig):
    await rig.start(regulating_psi=110)
    rig.set(regulating_psi=90)
    await rig.wait(180)
    assert rig["car_bc_rear_psi"] > 40
    rig.set(automatic="emergency")
    await rig.wait(90)
    assert rig["car_bc_rear_psi"] > 90
    rig.set(automatic="release")
    await rig.until("bp_psi > 20")
    rig.set(automatic="handle_off")
    await rig.wait(90)
    rig.set(automatic="release")
    await rig.until("car_bc_rear_psi < 1 and car_bc_front_psi < 1", within_s=300)
    await rig.never("car_bc_rear_psi > 1", for_s=120)


def test_a_train_with_no_brake_valve_is_refused_not_crashed(write, headend):
    result = headend(
        "stop", "--consist", write("cars.csv", "kind,tons,length_ft\nhopper,143,53"), "--speed", 9
    )
    assert result.returncode == 2 and "lead locomotive" in result.stderr

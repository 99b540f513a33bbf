import pytest

from hil.files.consists.consist import Consist, Vehicle, unit_train
from hil.lab import direct
from hil.lab.single_stop import single_stop
from hil.train.conditions import Conditions
from hil.train.layout import Drive
from hil.train.train import Train
from onboard.track.profile import Profile

HEAD = "kind,count,tons,length_ft,role,brakes\n"


def pulling(kind, mph, **conditions):
    consist = Consist((Vehicle(kind, 200, 70, 6, "lead"), *unit_train(60).vehicles[2:]))
    train = Train(consist, Conditions(speed_mph=mph, **conditions), Profile.constant(0.3))
    train.drive.reverser, train.drive.throttle = 1, 8
    train.settle()
    return train


def stop_ft(consist, **conditions):
    return single_stop(consist, Conditions(speed_mph=30, **conditions), 0, False).distance_ft


async def test_full_service_gives_64_psi_and_reaches_the_rear_seconds_later(rig):
    await rig.start(consist="grain")
    rig.set(automatic="full_service")
    await rig.until("car_bc_front_psi > 5")
    assert 8 < await rig.until("car_bc_rear_psi > 5") < 14
    await rig.wait(100)
    assert (rig["car_bc_front_psi"], rig["car_bc_rear_psi"]) == pytest.approx((64, 64), abs=1)


@pytest.mark.parametrize("brake", ["full_service", "emergency"])
async def test_a_stop_without_the_wires_matches_one_through_them(rig, brake):
    await rig.start(consist="grain", speed_mph=40)
    rig.set(automatic=brake)
    await rig.until("speed_mph == 0 and rear_speed_mph == 0")
    stop = single_stop(unit_train(100), Conditions(speed_mph=40), 0, brake == "emergency")
    assert rig["head_ft"] == pytest.approx(stop.distance_ft, rel=0.01)
    assert stop.distance_ft < stop.predicted_ft < 1.4 * stop.distance_ft


@pytest.mark.parametrize(
    ("kind", "mph", "klb"), [("ac4400", 1, 180), ("ac4400", 9, 145), ("sd40", 13, 71)]
)
def test_tractive_effort_is_the_cp_book_s(kind, mph, klb):
    assert pulling(kind, mph).gauges.effort_klb == pytest.approx(klb, rel=0.03)


def test_an_ac4400_burns_about_220_gallons_an_hour_in_notch_8():
    train = pulling("ac4400", 30)
    train.run(360)
    assert train.gauges.fuel_gal == pytest.approx(22, abs=1.5)


@pytest.mark.parametrize(
    ("kind", "mph", "heats"), [("sd40", 8, True), ("sd40", 14, False), ("ac4400", 5, False)]
)
def test_short_time_ratings_bind_only_dc_units_below_their_continuous_speed(kind, mph, heats):
    train = pulling(kind, mph)
    train.run(60)
    assert (train.gauges.motor_heat > 0) == heats


def test_a_curve_drags_like_a_grade_of_0_04_percent_a_degree():
    speeds = []
    for profile in Profile.of([], [(-9, 9, 5.0)]), Profile.constant(0.2):
        train = Train(unit_train(20), Conditions(speed_mph=30), profile)
        train.run(100)
        speeds.append(train.gauges.speed_mph)
    assert speeds[0] == pytest.approx(speeds[1], abs=0.01) and speeds[0] < 25


def test_the_empty_load_valve_and_cut_out_cars_lengthen_a_stop():
    assert stop_ft(unit_train(40, 57)) > 1.15 * stop_ft(unit_train(40, 58))
    cars = [Vehicle("hopper", 143, 53, 4, cut_out=n % 4 == 0) for n in range(40)]
    assert stop_ft(Consist((*unit_train(0).vehicles, *cars))) > 1.15 * stop_ft(unit_train(40))


def test_shoes_ice_over_in_snow():
    distances = []
    for rail in "dry", "snow":
        train = Train(unit_train(20), Conditions(speed_mph=30, rail=rail), Profile.constant(-0.2))
        train.run(1200)
        began_ft = train.gauges.forward_ft
        direct.full_service(train)
        train.run(200)
        distances.append(train.gauges.forward_ft - began_ft)
    assert distances[1] > 1.1 * distances[0]


def test_hot_wheels_fade():
    """Held at speed by a reduction that at first more than balances the grade."""
    train = Train(unit_train(20), Conditions(speed_mph=45), Profile.constant(-2.2))
    train.drive = Drive(bail=True)
    direct.reduce(train, 24)
    train.run(40)
    gains = []
    for _ in range(120):
        train.bodies["speed_mps"] = 20.0
        train.run(10)
        gains.append(train.gauges.speed_mph - 44.74)
    assert gains[1] < 0 < gains[-1] and train.gauges.wheel_rise_f > 600


async def test_cold_raises_the_flow_and_the_compressor_keeps_up(rig):
    flows = []
    for temperature_f in 50, 0:
        await rig.start(consist="grain", leakage_psi_per_min=4, temperature_f=temperature_f)
        await rig.never("mr_psi < 129 or mr_psi > 141", for_s=150)
        flows.append(rig["flow_cfm"])
    assert flows[1] > 2 * flows[0] > 20


async def test_retainers_hold_20_psi_and_hand_brakes_hold_a_grade(rig):
    await rig.start(
        territory="mountain", milepost=215, consist="grain", set={"automatic": "full_service"}
    )
    rig.do(
        ground={"retainers": "high_pressure", "hand_brakes": 60},
        set={"automatic": "release", "independent": 0},
    )
    await rig.never("speed_mph > 0.5", for_s=300)
    assert rig["car_bc_rear_psi"] == pytest.approx(20, abs=1)
    rig.do(ground={"retainers": "exhaust", "hand_brakes": 0})
    await rig.until("speed_mph > 3", within_s=60)


async def test_a_sticking_brake_stays_on_until_the_car_is_cut_out(rig):
    await rig.start(set={"automatic": 15})
    rig.fault("sticking_brake", car=22)
    rig.set(automatic="release")
    await rig.wait(60)
    assert rig["car_bc_front_psi"] < 1 < 30 < rig["car_bc_rear_psi"]
    rig.do(ground={"cut_out_car": 22})
    await rig.until("car_bc_rear_psi == 0", within_s=1)


async def test_a_heavy_leak_shows_on_the_flow_meter_and_at_the_rear(rig):
    await rig.start(consist="grain", ptc="cut_out")
    rig.fault("heavy_leak", car=90, cfm=50)
    await rig.until("flow_cfm > 30 and bp_rear_psi < 82", within_s=400)


async def test_a_parted_hose_puts_both_ends_in_emergency(rig):
    await rig.start(consist="grain", speed_mph=30)
    rig.fault("hose_parted", car=50)
    await rig.until("emergency == 1 and car_bc_rear_psi > 5 and car_bc_front_psi > 5", within_s=5)
    await rig.until("speed_mph == 0", within_s=60)


@pytest.mark.parametrize(("kind", "klb"), [("boxcar", 300), ("hopper", 400)])
async def test_a_knuckle_breaks_at_the_cp_book_s_force(rig, write, kind, klb):
    await rig.start(consist=write("c.csv", f"{HEAD}ac4400,3,210,73,,\n{kind},60,143,53,,"))
    rig.do(ground={"hand_brakes": 60}, set={"independent": 0, "throttle": 8})
    await rig.until("broken_knuckles > 0", within_s=20)
    assert klb <= rig["effort_klb"] <= klb + 55
    await rig.until("emergency == 1", within_s=1)


async def test_slack_runs_in_under_the_dynamic_brake_and_out_under_power(rig):
    await rig.start(consist="grain", speed_mph=25, set={"throttle": 3})
    await rig.wait(1)
    assert rig["max_buff_klb"] == 0 < rig["max_draft_klb"]
    rig.set(dynamic=8)
    await rig.until("max_buff_klb > 180", within_s=40)
    rig.fault("dynamic_brake_failure")
    await rig.until("effort_klb == 0", within_s=3)


async def test_the_dynamic_brake_interlocks_a_service_application_and_holds_in_a_penalty(rig):
    await rig.start(consist="coal", speed_mph=24, set={"dynamic": 4})
    rig.set(automatic=10)
    await rig.never("bc_psi > 10", for_s=15)
    assert rig["effort_klb"] == pytest.approx(-147, abs=2)
    rig.fault("device_silent", device="alerter")
    await rig.until("bc_psi > 30", within_s=15)
    assert rig["effort_klb"] == pytest.approx(-98, abs=2)  # the remote has dropped its own


@pytest.mark.parametrize(
    ("role", "linked", "quick"),
    [("remote", True, True), ("remote", False, False), ("helper", True, False)],
)
async def test_only_a_linked_remote_vents_the_pipe_where_it_stands(rig, write, role, linked, quick):
    await rig.start(
        consist=write(
            "c.csv", f"{HEAD}ac4400,2,210,73,,\nhopper,100,143,53,,\nac4400,1,210,73,{role},"
        )
    )
    if not linked:
        rig.fault("remote_link_lost")
    rig.set(automatic="full_service")
    assert (await rig.until("car_bc_rear_psi > 50", within_s=150) < 20) == quick


async def test_a_remote_is_worked_independently_and_idles_down_when_unlinked_and_braked(rig):
    await rig.start(consist="coal", speed_mph=30)
    rig.set(fence=True, remote_throttle=6)
    await rig.until("effort_klb > 25 and throttle == 0", within_s=15)
    rig.fault("remote_link_lost")
    rig.set(remote_throttle=0)
    await rig.never("effort_klb < 25", for_s=20)
    rig.set(automatic=15)
    await rig.until("effort_klb == 0", within_s=60)


async def test_changing_ends_by_csx_5355(rig):
    await rig.start(consist="light-engine", ptc="cut_out")
    rig.do(ground={"change_ends": True})
    await rig.until("event contains 'not changed'", within_s=1)
    rig.set(reverser="neutral", automatic="full_service")
    await rig.wait(15)
    rig.set(cut_out_valve="out", automatic="handle_off", trail=True, independent=0)
    await rig.wait(15)
    rig.do(ground={"change_ends": True})
    await rig.never("bc_psi < 55 or bp_psi < 60", for_s=20)
    rig.set(independent=1, trail=False, automatic="release")
    await rig.until("er_psi == 90", within_s=15)
    rig.set(cut_out_valve="freight", reverser="forward", independent=0, throttle=1)
    await rig.until("head_mp < 1.95", within_s=60)
    assert rig["penalty"] == rig["emergency"] == 0

import pytest


async def test_doubt_grows_in_a_tunnel_and_goes_when_the_sky_returns(rig):
    await rig.start(territory="mountain", milepost=259.2, speed_mph=22)
    await rig.until("head_mp > 260.15")
    assert rig["position_sigma_ft"] == pytest.approx(10 + 0.005 * 0.75 * 5280, abs=3)
    await rig.until("position_sigma_ft < 12", within_s=30)


async def test_wheel_slip_adds_doubt_and_sand_cures_the_slip(rig):
    await rig.start(consist="grain", speed_mph=6, rail="wet", set={"throttle": 8})
    rig.fault("device_silent", device="gps")
    await rig.until("wheel_slip == 1", within_s=1)
    await rig.until("position_sigma_ft > 20", within_s=15)
    rig.set(sand=True, throttle=7)
    await rig.until("wheel_slip == 0", within_s=3)


@pytest.mark.long
async def test_doubt_widens_the_margin(rig):
    began_mp = []
    for blind in False, True:
        await rig.start(milepost=5, speed_mph=55, set={"throttle": 3})
        rig.signal("E10", "stop")
        if blind:
            rig.fault("device_silent", device="gps")
        await rig.until("penalty == 1")
        began_mp.append(rig["head_mp"])
    assert (began_mp[0] - began_mp[1]) * 5280 > 50


@pytest.mark.parametrize(
    "fault",
    [
        {"kind": "gps_jump", "feet": -350},
        {"kind": "sensor_drift", "device": "gps", "per_s": -2},
        {"kind": "sensor_drift", "device": "locomotive", "per_s": -0.1},
        {"kind": "sensor_stuck", "device": "locomotive"},
    ],
)
async def test_a_lying_sensor_does_not_let_the_train_past(rig, fault):
    await rig.start(milepost=8.5, speed_mph=35, set={"throttle": 4})
    rig.signal("E10", "stop")
    rig.do(fault=fault)
    await rig.until("speed_mph == 0 or head_mp > 10")
    assert rig["head_mp"] < 10
    assert any(event.kind == "trouble" for event in rig.events)

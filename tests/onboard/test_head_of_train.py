import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware_bridge.eot import RearPacket
from firmware_bridge.modem import modem_line
from onboard.events import Log
from onboard.head_of_train import HeadOfTrain
from onboard.rules.profile import rules_of


async def test_the_rear_reading_follows_the_pipe_within_3_psi(rig):
    await rig.start(consist="grain")
    rig.set(automatic="full_service")
    for _ in range(40):
        await rig.wait(2)
        assert rig["eot_psi"] == pytest.approx(rig["bp_rear_psi"], abs=3)
    assert rig["eot_psi"] < 67


async def test_arming_testing_and_disarming(rig):
    await rig.start(eot="disarmed", set={"eot_id": 0})
    rig.press("eot_test", "eot_emergency")
    await rig.never("eot_status != disarmed or eot_psi > 0 or bp_rear_psi < 80", for_s=5)
    rig.set(eot_id=12345)  # CSX 5800
    await rig.until("eot_psi == 90", within_s=3)
    rig.press("eot_test")
    await rig.until("eot_status == arm_now", within_s=2)
    rig.press("eot_arm")
    await rig.until("eot_status == armed", within_s=2)
    rig.fault("angle_cock_closed", car=22)  # CSX 5852
    rig.press("eot_emergency")
    await rig.until("eot_psi == 0", within_s=2)
    await rig.never("emergency == 1", for_s=17)
    rig.clear("angle_cock_closed")
    await rig.until("eot_psi == 90", within_s=2)
    rig.set(eot_id=0)  # CSX 5900
    await rig.until("eot_status == disarm_now", within_s=1)
    rig.press("eot_arm")
    await rig.until("eot_status == disarmed", within_s=1)


async def test_the_emergency_command_is_repeated_until_the_rear_hears_it(rig):
    await rig.start(consist="grain")
    rig.fault("device_silent", device="htd")
    rig.press("eot_emergency")
    await rig.never("bp_rear_psi < 89", for_s=10)
    rig.clear("device_silent")
    await rig.until("bp_rear_psi < 20", within_s=2)


async def test_an_emergency_at_the_head_opens_the_rear_valve_too(rig):
    await rig.start(consist="grain")
    rig.set(automatic="emergency")
    await rig.until("bp_rear_psi < 30", within_s=1)


@pytest.mark.parametrize(
    ("fault", "status", "after_s"),
    [
        ({"kind": "device_silent", "device": "htd", "way": "from_device"}, "rfnocom", 150),
        pytest.param(
            {"kind": "device_silent", "device": "htd", "way": "to_device"},
            "frnocom",
            990,
            marks=pytest.mark.long,
        ),
        ({"kind": "eot_battery_low"}, "repl_bat", 60),
        ({"kind": "eot_battery_dead"}, "dead_bat", 60),
        ({"kind": "eot_valve_failed"}, "valvfail", 60),
    ],
)
async def test_each_message_comes_in_its_time_and_all_but_rfnocom_are_failures(
    rig, fault, status, after_s
):
    await rig.start(consist="light-engine")
    await rig.wait(2)
    rig.do(fault=fault)
    assert await rig.until(f"eot_status == {status}", within_s=1000) == pytest.approx(
        after_s, abs=3
    )
    await rig.wait(6)
    assert ("telemetry failed" in rig["trouble"]) == (status != "rfnocom")
    assert rig["emergency"] == 0


@given(
    st.lists(
        st.tuples(st.sampled_from([7, 8]), st.booleans(), st.booleans(), st.integers(0, 9)),
        max_size=20,
    )
)
def test_it_never_arms_without_the_button_nor_listens_to_another_unit(heard):
    device, now_s = HeadOfTrain(rules_of("csx"), Log(), None), 0
    for address, arming, confirmation, seconds in heard:
        now_s += seconds
        device.step(
            now_s,
            7,
            modem_line(RearPacket(address, address, arming=arming, confirmation=confirmation)),
        )
        assert device.status in ("disarmed", "arm_now")
        assert device.rear is None or device.rear.pressure_psi == 7

"""The `rig` fixture, as a test engineer uses it."""

import asyncio
import time
from itertools import pairwise
from xml.etree import ElementTree

import pytest

from firmware_bridge.frame import seal
from firmware_bridge.frames import BrakeCommand
from hal.rig_file import RigFile
from headend import Rig
from tests.links import terminal


async def test_frames_have_times_and_signals_and_show_the_watchdog(rig):
    await rig.start(speed_mph=40)
    await rig.wait(2)
    rig.fault("onboard_dead")
    await rig.until(lambda: rig.frames("BrakeStatus")[-1].signals["watchdog"], within_s=2)
    commands, reports = rig.frames("BrakeCommand"), rig.frames("BrakeStatus")
    assert {round(b.t_s - a.t_s, 3) for a, b in pairwise(commands)} == {BrakeCommand.PERIOD_S}
    tripped = next(each for each in reports if each["signals"]["watchdog"])
    assert 0.5 <= tripped["t_s"] - commands[-1].t_s <= 0.6
    assert rig.frames("StandControls")[0].signals["reverser"] == "forward"
    with pytest.raises(KeyError, match="BrakeStatus"):
        rig.frames("Brakestatus")


async def test_a_raw_frame_reaches_the_devices(rig):
    await rig.start(speed_mph=10)
    await rig.wait(1)
    counter = rig.frames("BrakeCommand")[-1].signals["counter"] + 1
    rig.send(BrakeCommand.ID, seal(BrakeCommand.ID, BrakeCommand(emergency=True).pack(), counter))
    await rig.until("emergency == 1", within_s=1)
    rig.send(BrakeCommand.ID, b"\1")
    rig.send(0x18FEF100, [0] * 8)
    assert rig.frames("BrakeCommand")[-1].data == b"\1"
    with pytest.raises(ValueError, match="8 bytes"):
        rig.send(1, bytes(9))


@pytest.fixture
def started(rig):
    rig.start()
    return rig


async def test_a_fixture_may_start_the_rig_and_a_frame_sent_at_once_is_seen(started):
    started.send(BrakeCommand.ID, b"\2")
    assert [each.data for each in started.frames("BrakeCommand")] == [b"\2"]


@pytest.mark.parametrize(("after_s", "cause"), [(0, "Headend stalled"), (0.6, "stand silent")])
def test_a_stall_excuses_only_the_silence_that_it_caused(rig, after_s, cause):
    rig.start(speed_mph=20)
    rig.wait(6)
    process = rig._run.world._process
    process.deaf = "Headend stalled"
    rig.wait(0.1)
    process.deaf = ""
    if after_s:
        rig.wait(after_s)
    rig.fault("device_silent", device="control_stand")
    rig.until(f"penalty == 1 and trouble contains '{cause}'", within_s=1)
    rig.until("trouble == 'control stand silent'", within_s=4)


def test_a_plain_test_sees_an_application_run_down_the_train(rig):
    rig.start(consist="grain", speed_mph=30, set={"throttle": 6})
    assert rig.car(1)["coupler_klb"] > rig.car(90)["coupler_klb"] > 0
    rig.set(automatic="full_service", throttle=0)
    took_s = rig.until(lambda: rig.car(1)["bc_psi"] > 5)
    assert 0 < took_s < 10 and rig.car(1)["bc_psi"] == rig["car_bc_front_psi"]
    assert rig.car(90)["bc_psi"] < 1 and rig.car(90)["bp_psi"] > rig.car(1)["bp_psi"]
    with pytest.raises(AssertionError, match="true after"):
        rig.never(lambda row: row["bp_psi"] < 80, for_s=60)
    with pytest.raises(IndexError, match="no car 0"):
        rig.car(0)
    with pytest.raises(TypeError, match="not True"):
        rig.until(rig["bp_psi"] < 80)


def test_a_program_may_still_run_the_calls_in_a_loop_of_its_own(tmp_path):
    rig = Rig(tmp_path, tmp_path / "run.mcap")
    asyncio.run(rig.start(speed_mph=5))
    assert asyncio.run(rig.until("t_s >= 1")) == 1
    asyncio.run(rig.close())


def test_a_bench_keeps_time_while_its_test_blocks(tmp_path):
    rig = Rig(tmp_path, tmp_path / "run.mcap", RigFile(format=1))
    rig.start(speed_mph=5)
    for _ in range(6000):
        if rig["t_s"] < 1:
            time.sleep(0.01)
    times_s = [each.t_s for each in rig.frames("BrakeStatus")]
    rig.close()
    assert rig["t_s"] >= 1 and any(round(each * 20, 3) % 1 for each in times_s)


def test_a_test_fails_if_an_outside_device_never_comes(tmp_path, stack):
    gps = {"outside": True, "port": terminal(stack)[1]}
    file = RigFile.model_validate({"format": 1, "wait_s": 0.2, "devices": {"gps": gps}})
    stack.callback((rig := Rig(tmp_path, tmp_path / "run.mcap", file)).close)
    with pytest.raises(AssertionError, match="nothing was heard from the gps"):
        rig.start()


@pytest.mark.long
def test_a_control_that_is_outside_cannot_be_set(tmp_path):
    can, devices = {"interface": "virtual", "channel": "x"}, {"control_stand": {"outside": True}}
    file = RigFile.model_validate({"format": 1, "wait_s": 0, "can": can, "devices": devices})
    rig = Rig(tmp_path, tmp_path / "run.mcap", file)
    with pytest.raises(AssertionError, match="only a hand can work it: throttle"):
        rig.start(set={"throttle": 2})
    with pytest.raises(AssertionError, match="nothing was heard"):
        rig.start()
    for call in lambda: rig.set(bail=True), lambda: rig.press("init"):
        with pytest.raises(AssertionError, match="only a hand"):
            call()
    rig.close()


PROJECT = """
async def test_forgets(rig):
    await rig.start()
    assert rig.until("speed_mph > 900")

async def test_forgets_to_start(rig):
    rig.start()
    rig.set(throttle=1)

def test_fails(rig):
    rig.start(speed_mph=20)
    rig.fault("onboard_dead")
    rig.never("penalty == 1", for_s=5)

def test_passes(rig):
    rig.start()
"""


def test_a_forgotten_await_fails_and_junit_has_the_events_and_kept_recordings(pytester):
    pytester.makepyfile(PROJECT)
    result = pytester.runpytest_subprocess("--junitxml=out.xml", "--headend-recordings=kept")
    result.assert_outcomes(failed=3, passed=1)
    cases = {
        e.get("name"): e for e in ElementTree.parse(pytester.path / "out.xml").iter("testcase")
    }
    assert "rig.until(…)" in cases["test_forgets"].find("failure").get("message")
    assert "rig.start(…)" in cases["test_forgets_to_start"].find("failure").get("message")
    assert "Fault: onboard_dead" in cases["test_fails"].find("failure").text
    for name in "test_fails", "test_passes":
        told = {each.get("name"): each.get("value") for each in cases[name].iter("property")}
        assert ("onboard_dead" in told["headend_events"]) == (name == "test_fails")
        assert (pytester.path / "kept" / told["headend_recording"]).stat().st_size


TURNS = """
import pytest

@pytest.mark.parametrize("n", range(4))
def test_alone(rig, n, request):
    rig.start()
    (mine := request.path.with_name("busy")).mkdir()
    rig.wait(1)
    mine.rmdir()
"""


@pytest.mark.long
def test_two_workers_take_turns_at_one_bench(pytester, stack):
    can = f'interface = "slcan", channel = "{terminal(stack)[1]}"'
    options = "options = { sleep_after_open = 0 }"
    pytester.makefile(".toml", rig=f"format = 1\ncan = {{ {can}, {options} }}")
    pytester.makepyfile(TURNS)
    pytester.runpytest_subprocess("-n2", "--headend-rig=rig.toml").assert_outcomes(passed=4)

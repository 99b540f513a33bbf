"""Over real links: python-can, pyserial, brokers, and firmware in a process of its own."""

import asyncio
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import pytest

from hal.live.serial_line import SerialLink, SerialPort
from hal.rig_file import RigFile, load_rig
from hil.files.scenario.loading import load_scenario
from hil.run.live import live_run
from hil.run.run import virtual_run
from onboard.process import Pacer
from tests.links import crossed_terminals, free_port, mosquitto, need, started, terminal

pytestmark = pytest.mark.slow_to_start

ROOT = Path(__file__).parents[3]
FIRMWARE = ROOT / "firmware_bridge" / "firmware"
QEMU = [
    "qemu-system-arm",
    "-M",
    "mps2-an385",
    "-display",
    "none",
    "-monitor",
    "none",
    "-serial",
    "stdio",
    "-kernel",
]
STOP_SIGNAL = """format = 1\nterritory = "test-track"\nconsist = "{consist}"\nduration_s = 200
until = "speed_mph == 0"\nstart = {{ milepost = {mp}, speed_mph = {mph} }}
step = [{{ at_s = 0, signal = {{ id = "E10", aspect = "stop" }} }}]
expect = [{{ never = "head_mp > 10", eventually = "event contains 'PTC, stop signal E10'" }}]"""


def rig_text(channel, device):
    can = f'can = {{ interface = "slcan", channel = "{channel}", options = {{ sleep_after_open = 0 }} }}'
    return f"format = 1\n{can}\ndevices.{device}.outside = true\n"


@pytest.fixture
def firmware(stack, tmp_path, write):
    def firmware(device, board="host", source=FIRMWARE):
        need("make", *(["cc"] if board == "host" else ["arm-none-eabi-gcc", "qemu-system-arm"]))
        subprocess.run(["make", "-s", "-C", source, board, f"OUT={tmp_path}"], check=True)
        far, channel = terminal(stack)
        command = [tmp_path / device] if board == "host" else [*QEMU, tmp_path / f"{device}.elf"]
        started(stack, command, stdin=far, stdout=far, start_new_session=True)  # its own CPU share
        return write("rig.toml", rig_text(channel, device))

    return firmware


@pytest.mark.long
@pytest.mark.parametrize("device", ["brake_valve", "alerter"])
def test_the_firmware_conforms(headend, firmware, device):
    """A busy machine can make it late once, and a bug always does. QEMU needs a core to itself
    to keep time, so it is left to `tests.conformance_soak`."""
    for _ in range(3):
        if (result := headend("conformance", device, "--rig", firmware(device))).returncode == 0:
            break
    assert result.returncode == 0, result.stdout


@pytest.mark.long
def test_firmware_that_ignores_its_checksum_does_not_conform(headend, firmware, tmp_path):
    broken = shutil.copytree(FIRMWARE, tmp_path / "broken")
    (broken / "link.c").write_text(
        (FIRMWARE / "link.c").read_text().replace("frame->data[7] != checksum(frame)", "false")
    )
    rig = firmware("brake_valve", source=broken)
    result = headend("conformance", "brake_valve", "--rig", rig, "--only", "C5,C6,V12", "--json")
    failed = [each["check"] for each in result.json["checks"] if each["failure"]]
    assert failed == ["refuses a wrong checksum"]


@pytest.mark.long
@pytest.mark.parametrize("board", ["host", "mps2"])
def test_ptc_stops_the_train_through_the_firmware_s_brake_valve(headend, firmware, write, board):
    scenario = write("s.toml", STOP_SIGNAL.format(consist="light-engine", mp=9.95, mph=14))
    result = headend("run", scenario, "--rig", firmware("brake_valve", board))
    assert result.returncode == 0, result.stdout


def test_the_same_test_file_runs_on_a_rig(firmware, pytester):
    shutil.copy(ROOT / "docs" / "examples" / "test_silent_onboard.py", pytester.path)
    pytester.runpytest_subprocess(f"--rig={firmware('brake_valve')}").assert_outcomes(passed=1)


def standing_in(stack, *arguments):
    command = [sys.executable, "-m", "screens", "standin", *arguments]
    process = started(stack, command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0)
    assert process.stdout.readline()
    return process


@pytest.mark.long
def test_the_doctor_hears_a_stand_in_in_another_process_and_says_what_to_check_without_it(
    headend, stack, write
):
    ours, theirs = crossed_terminals(stack)
    doctor = "doctor", "--rig", write("ours.toml", rig_text(ours, "locomotive")), "--seconds", 3
    assert "terminator" in headend(*doctor, "--json").json["devices"][0]["advice"]
    standing_in(stack, "locomotive", "--rig", write("theirs.toml", rig_text(theirs, "locomotive")))
    assert headend(*doctor, "--json").json["passed"]


def test_a_control_stand_and_an_office_in_other_processes_work_the_train(headend, stack, write):
    port = free_port()
    started(stack, mosquitto(port), stderr=subprocess.DEVNULL)
    office = f'devices.office.outside = true\nmqtt = {{ port = {port}, key = "{"k" * 16}" }}\n'
    ours, theirs = (
        write(f"{end}.toml", rig_text(channel, "control_stand") + office)
        for end, channel in enumerate(crossed_terminals(stack))
    )
    goal = "throttle == 2 and ptc_target contains 'stop signal E10'"
    scenario = write(
        "s.toml",
        f"""format = 1\nterritory = "test-track"\nconsist = "light-engine"\nduration_s = 60
        until = "{goal}"\nstart = {{ milepost = 9.0, speed_mph = 10 }}
        step = [{{ at_s = 0, signal = {{ id = "E10", aspect = "stop" }} }}]
        expect = [{{ finally = "{goal}" }}]""",
    )
    standing_in(stack, "office", "--rig", theirs, "--scenario", scenario)
    stand = standing_in(stack, "control_stand", "--rig", theirs, "--scenario", scenario)
    stand.stdin.write(b"nonsense\nthrottle = 2\n")
    result = headend("run", scenario, "--rig", ours)
    assert result.returncode == 0, result.stdout + result.stderr


async def test_a_serial_port_that_vanishes_is_reopened(stack, tmp_path):
    name = tmp_path / "port"
    far, path = terminal(stack)
    name.symlink_to(path)
    link = SerialLink(str(name), 4800)
    port = SerialPort(link, link)
    async with link.kept_open():
        far.close()
        assert port.receive() == [] and link.state.down
        far, path = terminal(stack)
        name.unlink()
        name.symlink_to(path)
        async with asyncio.timeout(60):
            while not (heard := port.receive()):
                far.write(b"x")
                await asyncio.sleep(0.1)
        assert heard[0].startswith(b"x")


@pytest.mark.long
@pytest.mark.parametrize("broker", ["embedded", "mosquitto"])
async def test_a_stop_over_a_broker_matches_virtual_time_even_if_the_broker_restarts(
    stack, write, broker
):
    scenario = load_scenario(write("s.toml", STOP_SIGNAL.format(consist="local", mp=9.0, mph=50)))
    rig, pacer = RigFile(format=1), Pacer()
    if broker == "mosquitto":
        command = mosquitto(port := free_port())
        process = started(stack, command, stderr=subprocess.DEVNULL)
        rig = RigFile.model_validate({"format": 1, "mqtt": {"port": port}})
    async with live_run(scenario, rig) as run:
        pacer.compression = 8
        await pacer.run(lambda: run.cycle() and run.row["t_s"] < 3)
        if broker == "mosquitto":
            process.kill()
            await pacer.run(lambda: run.cycle() and "unknown signal" not in run.row["ptc_target"])
            started(stack, command, stderr=subprocess.DEVNULL)
            await Pacer().run(lambda: run.cycle() and "unknown signal" in run.row["ptc_target"])
        await pacer.run(run.cycle)
    virtual = virtual_run(scenario)
    virtual.finish()
    assert run.passed and virtual.passed
    assert run.row["head_ft"] == pytest.approx(virtual.row["head_ft"], rel=0.01)


def test_a_run_does_not_pass_if_an_outside_device_never_comes(headend, stack, write):
    rig = write("rig.toml", rig_text(terminal(stack)[1], "alerter") + "wait_s = 0.2")
    keys = 'territory = "test-track"\nconsist = "local"\nduration_s = 0.2\nstart.milepost = 2'
    result = headend("run", write("s.toml", f"format = 1\n{keys}"), "--rig", rig, "--json")
    assert result.returncode == 1 and "bench" in result.json
    assert [each["condition"] for each in result.json["expectations"]] == [
        "the outside alerter is heard"
    ]


@pytest.mark.long
async def test_after_its_own_stall_headend_blames_no_device(firmware, write):
    scenario = load_scenario(write("s.toml", STOP_SIGNAL.format(consist="local", mp=2, mph=20)))
    async with live_run(scenario, load_rig(firmware("brake_valve"))) as run:
        await Pacer().run(lambda: run.cycle() and run.world.now_s < 1)
        threading.Event().wait(2)
        await Pacer().run(lambda: run.cycle() and run.world.now_s < 8)
    said = " | ".join(each.text for each in run.events)
    assert "Headend stalled for" in said
    assert "silent" not in said and "link errors" not in said and "lost the onboard" not in said

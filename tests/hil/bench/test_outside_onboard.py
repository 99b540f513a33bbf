"""The onboard in a second process, over slcan, two serial lines and Mosquitto."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import can
import pytest

from firmware_bridge.frames import BrakeStatus
from hal.can_node import CanOutbox
from hal.memory import MemoryWiring
from hal.rig_file import load_rig
from hil.files.scenario.loading import load_scenario, scenario_from
from hil.run.live import live_run
from hil.run.outside_view import OutsideView
from hil.run.run import virtual_run
from onboard.events import Log
from onboard.process import Pacer
from tests.links import crossed_terminals, free_port, mosquitto, started

pytestmark = pytest.mark.slow_to_start

ROOT = Path(__file__).parents[3]
DEVICES = ("control_stand", "brake_valve", "locomotive", "alerter", "office")
NEAR_A_STOP_SIGNAL = """format = 1\nterritory = "test-track"\nconsist = "light-engine"\nduration_s = 100
until = "speed_mph == 0"\nstart = { milepost = 9.93, speed_mph = 16 }
step = [{ at_s = 0, signal = { id = "E10", aspect = "stop" } }]"""


def slcan(channel):
    return f'format = 1\ncan = {{ interface = "slcan", channel = "{channel}", options = {{ sleep_after_open = 0 }} }}\n'


@pytest.fixture
def rigs(stack, write):
    """The train's, and the onboard's."""
    started(stack, mosquitto(port := free_port()), stderr=subprocess.DEVNULL)
    bus, gps, htd = (crossed_terminals(stack) for _ in range(3))
    broker = f'mqtt = {{ port = {port}, key = "{"k" * 16}" }}\n[devices]\n'
    train = f'onboard.outside = true\ngps.port = "{gps[0]}"\nhtd.port = "{htd[0]}"\n'
    onboard = "".join(f"{each}.outside = true\n" for each in (*DEVICES, "gps", "htd"))
    onboard += f'gps.port = "{gps[1]}"\nhtd.port = "{htd[1]}"\n'
    return write("train.toml", slcan(bus[0]) + broker + train), write(
        "onboard.toml", slcan(bus[1]) + broker + onboard
    )


def onboard_process(stack, scenario, rig):
    command = [sys.executable, "-m", "screens", "onboard", scenario, "--rig", rig, "--no-display"]
    return started(stack, command, stdout=subprocess.PIPE)


def stop_ft(scenario):
    run = virtual_run(load_scenario(scenario))
    while run.cycle() and run.row["speed_mph"]:
        pass
    return run.row["head_ft"]


@pytest.mark.long
@pytest.mark.parametrize("first", ["onboard", "train"])
def test_the_train_stops_where_it_does_in_one_process_whichever_side_starts_first(
    first, rigs, stack, write, tmp_path, headend
):
    scenario = write("s.toml", NEAR_A_STOP_SIGNAL)
    if first == "onboard":
        assert b"Waiting" in onboard_process(stack, scenario, rigs[1]).stdout.readline()
    command = [
        sys.executable,
        "-m",
        "screens",
        "run",
        scenario,
        "--rig",
        rigs[0],
        "--json",
        "--record",
        tmp_path / "r.mcap",
    ]
    train = started(stack, command, stdout=subprocess.PIPE)
    if first == "train":
        with pytest.raises(subprocess.TimeoutExpired):
            train.wait(8)
        onboard_process(stack, scenario, rigs[1])
    result = json.loads(train.stdout.read())
    assert "Penalty brake: PTC, stop signal E10" in [each["text"] for each in result["events"]]
    assert result["final"]["head_ft"] == pytest.approx(stop_ft(scenario), abs=30)
    assert result["final"]["ptc_state"] == "active" and result["final"]["eot_psi"] is not None
    assert "cannot be compared" in headend("replay", "r.mcap", "--verify").stdout
    assert headend("debrief", "r.mcap").returncode == 0


@pytest.mark.long
async def test_stop_signal_is_protected_and_a_killed_onboard_s_successor_is_reset_by_the_rule(
    rigs, stack
):
    onboard = onboard_process(stack, "stop-signal", rigs[1])
    async with live_run(load_scenario("stop-signal"), load_rig(rigs[0])) as run:
        await Pacer().run(lambda: run.cycle() and run.row["t_s"] < 10)
        onboard.kill()
        await Pacer().run(lambda: run.cycle() and not run.row["penalty"])
        assert run.row["t_s"] <= 11
        await Pacer().run(lambda: run.cycle() and run.row["ptc_state"] is not None)
        onboard_process(stack, "stop-signal", rigs[1])
        await Pacer().run(lambda: run.cycle() and run.row["penalty"])
        assert (run.row["speed_mph"], run.row["ptc_state"]) == (0, "active")

        def told():
            return any(each.kind == "penalty_reset" for each in run.events)

        # The event comes by the broker, which may be slower than the valve's frame on the bus.
        await Pacer().run(lambda: not told() and run.cycle())
        assert told()
        assert run.world.view().head_mp == pytest.approx(run.row["head_mp"], abs=0.01)


@pytest.mark.long
async def test_one_onboard_serves_one_train_after_another(rigs, stack, write):
    onboard_process(stack, path := write("s.toml", NEAR_A_STOP_SIGNAL), rigs[1])
    keys = {"format": 1, "territory": "test-track", "consist": "local", "duration_s": 4}
    for scenario in load_scenario(path), scenario_from(keys | {"start": {"milepost": 2.0}}):
        async with live_run(scenario, load_rig(rigs[0])) as run:
            await Pacer().run(lambda run=run: run.cycle() and run.row["t_s"] < 4)
    assert (run.row["penalty"], run.row["ptc_state"], run.row["trouble"]) == (0, "active", "")


@pytest.mark.long
def test_the_manual_s_small_onboard_drives_the_train_and_stops_it(stack, write, headend, tmp_path):
    example = ROOT / "docs" / "examples" / "small_onboard.py"
    imported = [
        line.split()[1]
        for line in example.read_text().splitlines()
        if line.startswith(("import", "from"))
    ]
    assert imported == ["sys", "time", "can", "cantools"] and example.read_text().count("\n") < 150
    ours, theirs = crossed_terminals(stack)
    started(stack, [sys.executable, example, ROOT / "firmware_bridge" / "headend.dbc", theirs])
    scenario = write(
        "s.toml",
        """format = 1\nterritory = "test-track"\nconsist = "light-engine"\nduration_s = 60\nstart.milepost = 2.0
        until = "speed_mph == 0 and head_ft > 10"
        step = [{ at_s = 0, set = { independent = 0, throttle = 4 } }, { when = "speed_mph > 5", set = { throttle = 0, independent = 1 } }]""",
    )
    rig = write("rig.toml", slcan(ours) + "devices.onboard.outside = true")
    final = headend(
        "run", scenario, "--rig", rig, "--json", "--trace", "t.csv", "--can-log", "bus.log"
    ).json["final"]
    assert final["t_s"] < 60 and final["penalty"] == 0
    with (tmp_path / "t.csv").open() as file:
        rows = list(csv.DictReader(file))
    assert len(rows) == round(final["t_s"] * 10) + 1 and {row["throttle"] for row in rows} == {
        "0",
        "4",
    }
    assert {
        row[column]
        for row in rows
        for column in ("ptc_state", "alerter", "eot_status", "speed_valid")
    } == {""}
    commands_s = [
        each.timestamp
        for each in can.LogReader(tmp_path / "bus.log")
        if each.arbitration_id == 0x80
    ]
    assert {int(each) for each in commands_s} >= set(range(int(final["t_s"])))


@pytest.mark.parametrize(
    ("text", "cause"),
    [("format = 1", "no CAN bus"), (slcan("x") + "devices.onboard.outside = true", "train's rig"), ("format = 1\ndevices.onboard.outside = true", "nothing reaches it")],
)  # fmt: skip
def test_a_rig_that_cannot_be_the_onboard_s_gets_one_message(text, cause, write, headend):
    result = headend("onboard", "stop-signal", "--rig", write("rig.toml", text), "--no-display")
    assert result.returncode == 2 and cause in result.stderr


@pytest.mark.long
def test_the_doctor_says_when_the_two_rigs_keys_differ(rigs, stack, write, headend):
    rigs[1].write_text(rigs[1].read_text().replace("kkkk", "jjjj"))
    assert onboard_process(stack, write("s.toml", NEAR_A_STOP_SIGNAL), rigs[1]).stdout.readline()
    (heard,) = headend("doctor", "--rig", rigs[0], "--seconds", 3, "--json").json["devices"]
    assert (
        heard["per_s"] > 5
        and heard["advice"] == "It has no office: check that both rigs have the same mqtt key."
    )


@pytest.mark.long
def test_a_device_that_both_sides_run_is_named(rigs, stack, write, headend):
    rigs[1].write_text(rigs[1].read_text().replace("alerter.outside = true", ""))
    onboard_process(stack, scenario := write("s.toml", NEAR_A_STOP_SIGNAL), rigs[1])
    result = headend("run", scenario, "--rig", rigs[0])
    assert result.returncode == 2 and "another alerter is on the CAN bus" in result.stderr


def test_other_track_data_and_a_penalty_with_no_view_are_each_told():
    wiring, log = MemoryWiring(), Log()
    database = virtual_run(load_scenario("stop-signal")).world.railroad.database
    cab = OutsideView(wiring.stream("office", "device"), log, database)
    wiring.stream("office", "onboard").send(b'{"format": 1, "track_version": "other"}')
    cab.hear(0.0, [])
    cab.hear(2.0, CanOutbox().due(2.0, BrakeStatus(penalty=True)))
    assert [each.kind for each in cab.news()] == ["wrong_territory", "view_lost", "penalty"]

"""Two runs with one locomotive's name on one Mosquitto. One has a stop signal, and one has not."""

import json
import subprocess
import sys

import pytest

from tests.links import crossed_terminals, free_port, mosquitto, started

pytestmark = pytest.mark.long

SCENARIO = """format = 1\nterritory = "test-track"\nconsist = "light-engine"\nduration_s = {seconds}
start = {{ milepost = {mp}, speed_mph = 5 }}
step = [{{ at_s = 0, signal = {{ id = "E10", aspect = "{aspect}" }} }}]
expect = [{{ {when} = "ptc_target contains 'stop signal E10'" }}, {{ never = "trouble contains 'office'" }}]"""
DEVICES = "control_stand", "brake_valve", "locomotive", "alerter", "office", "gps", "htd"


@pytest.fixture
def command(stack, tmp_path):
    def command(*arguments):
        line = [sys.executable, "-m", "screens", *map(str, arguments)]
        return started(stack, line, stdout=subprocess.PIPE, text=True, cwd=tmp_path)

    return command


@pytest.fixture
def broker(stack):
    started(stack, mosquitto(port := free_port()), stderr=subprocess.DEVNULL)
    return lambda key: f'format = 1\nmqtt = {{ port = {port}, key = "{key * 16}" }}\n'


@pytest.fixture
def start(stack, write, command, broker):
    def start(name, layout, key, **scenario):
        path, rig = write(f"{name}.toml", SCENARIO.format(**scenario)), broker(key)
        if layout == "office apart":
            rig += "devices.office.outside = true\n"
            office = command(
                "standin", "office", "--scenario", path, "--rig", write(f"{name}-office.toml", rig)
            )
            assert office.stdout.readline()
        elif layout == "onboard apart":
            cables = [crossed_terminals(stack) for _ in range(3)]
            rig, far = (
                rig
                + f'can = {{ interface = "slcan", channel = "{bus}", options.sleep_after_open = 0 }}\n'
                f'devices.gps.port = "{gps}"\ndevices.htd.port = "{htd}"\n'
                for bus, gps, htd in zip(*cables, strict=True)
            )
            rig += "devices.onboard.outside = true\n"
            far += "".join(f"devices.{each}.outside = true\n" for each in DEVICES)
            assert command(
                "onboard", path, "--no-display", "--rig", write(f"{name}-onboard.toml", far)
            ).stdout.readline()
        return command("run", path, "--json", "--rig", write(f"{name}-rig.toml", rig))

    return start


@pytest.mark.parametrize(
    ("first", "second", "second_key"),
    [
        ("whole", "whole", "k"),
        ("whole", "office apart", "k"),
        ("office apart", "office apart", "j"),
        ("onboard apart", "onboard apart", "k"),
        ("onboard apart", "whole", "j"),
    ],
)
def test_each_run_hears_only_its_own_office_and_onboard(start, first, second, second_key):
    runs = (
        start("one", first, "k", seconds=20, mp=9.0, aspect="stop", when="finally"),
        start("two", second, second_key, seconds=12, mp=9.3, aspect="clear", when="never"),
    )
    for run in runs:
        result = json.loads(run.stdout.read())
        told = [
            each
            for each in result["events"]
            if "rejected" in each["kind"] or "PTC," in each["text"]
        ]
        assert (run.wait(), told) == (0, []), result


def test_an_office_with_another_key_says_so(command, broker, write):
    outside = "devices.office.outside = true\n"
    office = command(
        "standin",
        "office",
        "--scenario",
        "first-run",
        "--rig",
        write("o.toml", broker("j") + outside),
    )
    assert office.stdout.readline()
    command("doctor", "--rig", write("t.toml", broker("k") + outside))
    assert "its seal does not match the rig's key" in next(
        each for each in office.stdout if "rejected" in each
    )

"""The manual's devices with their own messages, over real links."""

import os
import re
import sys
from contextlib import asynccontextmanager

import can
import pytest
from msgspec.structs import replace

from hal.rig_file import load_rig
from hil.files.scenario.condition import parse_condition
from hil.files.scenario.loading import checked_step, scenario_from
from hil.run.live import live_run
from hil.standins.brake_valve import BrakeValve
from onboard.process import Pacer
from tests.foreign_devices import (
    AirValve,
    Device,
    RenumberedValve,
    acme_frame,
    manual_s_rig,
    renumbered_valve_rig,
    report,
    slcan_line,
)
from tests.links import crossed_terminals, started, terminal
from tests.terminal import Terminal

pytestmark = pytest.mark.long

START = {"milepost": 2.0, "speed_mph": 10.0}
SCENARIO = 'format = 1\nterritory = "test-track"\nconsist = "local"\nduration_s = 60\nstart = { milepost = 2.0, speed_mph = 10 }\n'


def acme_stand(notch=0, handle=0, brakes=True, reset=0):
    master = slcan_line(acme_frame("Master", Notch=notch, Dir=1, Reset=reset))
    return master + slcan_line(acme_frame("Brakes", Handle=handle)) * brakes


# What each says in run 4, and then in idle with a reduction of 14 psi.
STANDS = {
    "stand.toml": (acme_stand(notch=4), acme_stand(handle=2)),
    "arduino.toml": (b"Acme stand v1\r\n\xff\x00\r\n4,0\r\n", b"0,54\r\n"),
    "raildriver.toml": (report(throttle=192), report(automatic=143)),
}


@asynccontextmanager
async def running(rig):
    keys = {"format": 1, "territory": "test-track", "consist": "local", "duration_s": 120}
    scenario = scenario_from(keys | {"start": START})
    async with live_run(scenario, load_rig(rig)) as run:

        async def until(condition):
            met = parse_condition(condition)
            await Pacer().run(lambda: run.cycle() and not met(run.row))
            assert met(run.row), (condition, run.events)

        run.until = until
        run.do = lambda **step: run.script.do(checked_step(step, scenario))
        yield run


def told(run):
    return " | ".join(each.text for each in run.events)


@pytest.mark.parametrize("name", STANDS)
async def test_a_stand_drives_the_train_with_the_keys_and_its_silence_brakes_it(name, stack, write):
    (far, link), (pulling, braking) = terminal(stack), STANDS[name]
    stand = Device(stack, far, lambda: pulling)
    async with running(manual_s_rig(name, write, link)) as run:
        await run.until("throttle == 4 and effort_klb > 5")
        run.do(set={"throttle": 8, "isolated": True})
        await run.until("event contains 'throttle is on an outside device'")
        await run.until("effort_klb < 1")
        assert run.row["throttle"] == 4 and run.world.view().switches.isolated
        stand.says = lambda: braking
        await run.until("throttle == 0 and er_psi < 78")
        assert run.world.view().stand.reduction_psi == pytest.approx(14, abs=1)
        assert not run.row["penalty"]
        stand.silent = True
        await run.until("penalty == 1 and er_psi < 72")
        assert "control stand silent" in told(run)


async def test_a_stand_that_loses_one_message_is_silent_and_the_message_is_named(stack, write):
    far, link = terminal(stack)
    stand = Device(stack, far, acme_stand)
    async with running(manual_s_rig("stand.toml", write, link)) as run:
        stand.says = lambda: acme_stand(reset=1)
        await Pacer().run(lambda: run.cycle() and not run.world.devices["alerter"].status.presses)
        assert run.world.devices["alerter"].status.presses == 1
        stand.says = lambda: acme_stand(brakes=False)
        await run.until("event contains 'Brakes (0x18ff0110) has stopped'")
        await run.until("penalty == 1")


async def test_the_train_follows_what_a_real_valve_measures_and_not_what_it_was_asked(stack, write):
    far, link = terminal(stack)
    valve = AirValve(stack, far)
    valve.least_psi = 80
    async with running(manual_s_rig("valve.toml", write, link)) as run:
        run.do(set={"automatic": "full_service"})
        await run.until("t_s > 10")
        assert run.world.train.gauges.er_psi == pytest.approx(80, abs=0.2)
        assert run.world.train.gauges.car_bc_front_psi > 10
        run.do(set={"automatic": "emergency"})
        await run.until("bp_rear_psi < 5")
        assert run.world.train.gauges.venting


def test_a_valve_with_its_own_dbc_brakes_a_scenario_and_its_silence_drains_the_pipe(
    stack, write, headend
):
    class Failing(AirValve):
        def says(self):
            self.silent = self.er_psi < 81
            return super().says()

    far, link = terminal(stack)
    valve = Failing(stack, far)
    steps = """until = "bp_rear_psi < 60"\nstep = [{ at_s = 1, set = { automatic = 10 } }]
expect = [{ eventually = "event contains 'brake valve silent'", finally = "bp_rear_psi < 60" }]"""
    result = headend(
        "run", write("s.toml", SCENARIO + steps), "--rig", manual_s_rig("valve.toml", write, link)
    )
    assert result.returncode == 0 and valve.silent, result.stdout


class StuckValve(AirValve):
    def says(self):
        self.heard.clear()
        return super().says()


def test_a_valve_that_ignores_an_emergency_fails_a_run_and_the_log_has_its_frames(
    stack, write, headend, tmp_path
):
    far, link = terminal(stack)
    StuckValve(stack, far)
    steps = """until = "bp_psi < 10"\nstep = [{ at_s = 1, set = { automatic = "emergency" } }]"""
    rig, log = manual_s_rig("valve.toml", write, link), tmp_path / "bus.log"
    result = headend("run", write("s.toml", SCENARIO + steps), "--rig", rig, "--can-log", log)
    assert result.returncode == 1 and "it measures bp_psi 90" in result.stdout, result.stdout
    theirs = {(e.arbitration_id, e.dlc, e.is_rx) for e in can.LogReader(log) if e.channel == "can1"}
    assert theirs == {(0x80, 4, False), (0x81, 6, True)}


def test_a_valve_that_ignores_an_emergency_fails_a_test_which_can_see_its_frames(
    stack, write, pytester
):
    far, link = terminal(stack)
    StuckValve(stack, far)
    pytester.makepyfile(
        """
        def test_emergency(rig):
            rig.start()
            rig.set(automatic="emergency")
            rig.until("emergency == 1 and bp_psi < 10", 30)
            assert rig.frames("Demand")[-1].signals["Dump"] == 1
            assert rig.frames("brake_valve.Air")[-1].signals["Pipe"] == 620.5
            assert not any(each.signals["emergency"] for each in rig.frames("BrakeStatus"))
        """
    )
    result = pytester.runpytest_subprocess("--rig", manual_s_rig("valve.toml", write, link))
    result.assert_outcomes(failed=1)
    result.stdout.fnmatch_lines(["*own pressures contradict the test: *bp_psi 90*"])


async def test_an_adapter_that_refuses_every_send_is_lost_and_the_train_is_braked(
    stack, write, monkeypatch
):
    def refuse(*arguments, **options):
        raise can.CanOperationError("Transmit buffer full")

    far, link = terminal(stack)
    AirValve(stack, far)
    async with running(manual_s_rig("valve.toml", write, link)) as run:
        monkeypatch.setattr("can.interfaces.slcan.slcanBus.send", refuse)
        await run.until("trouble contains 'CAN adapter lost' and bp_psi < 85")
        assert "it refuses every send" in told(run) and not run.world.gateway.contradictions


async def test_noise_on_a_stand_s_port_is_told_with_the_stand_s_name(stack, write):
    far, link = terminal(stack)
    stand = Device(stack, far, lambda: b"0,0\n")
    async with running(manual_s_rig("arduino.toml", write, link)) as run:
        stand.says = lambda: b"\xf8\x80\x00"
        await run.until("event contains 'Garbled messages'")
        assert f"{link} of the control stand" in told(run)


def test_raildriver_reports_on_a_named_pipe_drive_a_scenario(stack, write, headend, tmp_path):
    os.mkfifo(pipe := tmp_path / "reports")
    far = stack.enter_context(os.fdopen(os.open(pipe, os.O_RDWR), "wb", buffering=0))
    Device(stack, far, lambda: report(throttle=210, buttons=[42]))
    steps = 'until = "effort_klb > 5"\nexpect = [{ finally = "throttle == 8 and effort_klb > 5" }]'
    result = headend(
        "run",
        write("s.toml", SCENARIO + steps),
        "--rig",
        manual_s_rig("raildriver.toml", write, pipe),
    )
    assert result.returncode == 0 and "not calibrated" in result.stdout, result.stdout


@pytest.mark.parametrize(
    ("name", "says", "words", "code"),
    [
        ("stand.toml", acme_stand(notch=3), "reads throttle 3, reverser forward", 0),
        ("stand.toml", acme_stand(brakes=False), "Not heard: Brakes (0x18ff0110)", 1),
        ("stand.toml", acme_stand(notch=9), "Master.Notch is 9, outside its DBC's 0 to 8", 1),
        ("stand.toml", b"", "120 ohm", 1),
        ("arduino.toml", b"3;50\r\n", "the line '3;50' does not fit", 1),
    ],
    ids=["sound", "one message", "out of range", "nothing", "other lines"],
)
def test_the_doctor_says_what_it_reads_or_what_is_wrong(
    name, says, words, code, stack, write, headend
):
    far, link = terminal(stack)
    Device(stack, far, lambda: says)
    result = headend("doctor", "--rig", manual_s_rig(name, write, link), "--seconds", 3)
    assert (result.returncode, words in result.stdout) == (code, True), result.stdout


@pytest.mark.parametrize("side", ["train", "onboard"])
def test_a_stand_on_either_side_of_an_outside_onboard_drives_the_train(
    side, stack, write, headend, tmp_path
):
    (far, link), channels = terminal(stack), crossed_terminals(stack)
    Device(stack, far, lambda: b"4,54\r\n")
    own = manual_s_rig("arduino.toml", write, link).read_text().removeprefix("format = 1")
    can = 'format = 1\ncan = {{ interface = "slcan", channel = "{}", options = {{ sleep_after_open = 0 }} }}\n'
    outside = "[devices.{}]\noutside = true\n".format
    train = (
        can.format(channels[0])
        + outside("onboard")
        + (own if side == "train" else outside("control_stand"))
    )
    onboard = can.format(channels[1]) + "".join(
        map(outside, ("brake_valve", "locomotive", "alerter"))
    )
    onboard += own if side == "onboard" else outside("control_stand")
    steps = 'until = "er_psi < 78 and effort_klb > 5"\nexpect = [{ finally = "er_psi < 78 and effort_klb > 5" }]'
    scenario = write("s.toml", SCENARIO + steps)
    started(
        stack,
        [
            sys.executable,
            "-m",
            "screens",
            "onboard",
            scenario,
            "--rig",
            write("o.toml", onboard),
            "--no-display",
        ],
    )
    result = headend("run", scenario, "--rig", write("t.toml", train))
    assert result.returncode == 0, result.stdout


def test_in_the_cab_a_key_for_a_lever_says_so(stack, write, tmp_path):
    far, link = terminal(stack)
    Device(stack, far, report)
    with Terminal(
        ["cab", "first-run", "--drive", "--rig", manual_s_rig("raildriver.toml", write, link)],
        tmp_path,
    ) as cab:
        cab.until_shown(b"EMULATOR")
        cab.until(lambda: cab.type(b"w") or b"works throttle" in cab.shown)
        cab.type(b"\x11")
        assert cab.exit_code() == 0


def test_calibration_learns_a_unit_whose_throttle_reads_backwards(stack, write, tmp_path):
    steps = [
        report(60, 40, 216, 213, 109),
        report(116, 100, 79, 30, 121),
        report(225, 150, 58, 30, 121),
        report(225, 220, 58, 213, 179),
    ]
    far, link = terminal(stack)
    levers, rig = Device(stack, far, report), manual_s_rig("raildriver.toml", write, link)
    write("raildriver.levers.toml", "spoiled")
    with Terminal(["calibrate", "--rig", rig], tmp_path) as person:
        for number, held in enumerate(steps, 1):
            person.until_shown(f"{number} of 4".encode())
            levers.says = lambda held=held: held
            person.type(b"\n")
        assert person.exit_code() == 0
    (stand,) = load_rig(rig).foreign
    first, _, third, last = (next(stand.reader().feed(each)) for each in steps)
    assert (
        first["throttle"],
        first["automatic"],
        third["automatic"],
        last["dynamic"],
        last["bail"],
    ) == (8, "release", "emergency", 8, True)


def test_calibration_keeps_nothing_if_a_lever_was_not_moved(stack, write, tmp_path):
    far, link = terminal(stack)
    Device(stack, far, report)
    with Terminal(
        ["calibrate", "--rig", manual_s_rig("raildriver.toml", write, link)], tmp_path
    ) as person:
        person.type(b"\n" * 4)
        assert person.exit_code() == 2 and b"reverser lever's stops are too close" in person.shown
    assert not (tmp_path / "raildriver.levers.toml").exists()


class NeverVents(BrakeValve):
    def __init__(self, wiring):
        super().__init__(wiring)
        put = self.outbox.put
        self.outbox.put = lambda f: put(replace(f, vent=False) if hasattr(f, "vent") else f)


@pytest.mark.parametrize(("valve", "verdict"), [(BrakeValve, "passed"), (NeverVents, "failed")])
def test_conformance_judges_a_valve_through_its_own_messages(valve, verdict, stack, write, headend):
    far, link = terminal(stack)
    RenumberedValve(stack, far, valve)
    rig = renumbered_valve_rig(write, link)
    result = headend("conformance", "brake_valve", "--rig", rig, "--only", "C5,V15")
    assert re.search(rf"(?i){verdict} +V15", result.stdout), result.stdout
    assert re.search("not tried +C5", result.stdout)


def test_conformance_does_not_take_a_valve_whose_magnet_valves_it_cannot_see(write, headend):
    result = headend("conformance", "brake_valve", "--rig", manual_s_rig("valve.toml", write))
    assert result.returncode == 2 and "PlantValve.er_psi" in result.stderr


def test_a_test_shares_the_stand_with_its_levers(stack, write, pytester):
    far, link = terminal(stack)
    Device(stack, far, lambda: acme_stand(notch=2))
    pytester.makepyfile(
        """
        async def test_shared(rig):
            await rig.start()
            rig.set(independent=0.5)

        async def test_left_out(rig):
            await rig.start()
            rig.set(bell=True)
            rig.press("alerter")
            await rig.until(lambda row: any(e.signals["bell"] for e in rig.frames("StandControls")), 30)
            assert rig["throttle"] == 2
        """
    )
    result = pytester.runpytest_subprocess("--rig", manual_s_rig("stand.toml", write, link))
    result.assert_outcomes(passed=1, failed=1)
    result.stdout.fnmatch_lines(["*only a hand can work it: independent"])


def test_the_automatic_engineer_is_told_that_a_lever_is_outside(stack, write, headend):
    far, link = terminal(stack)
    Device(stack, far, lambda: b"0,0\n")
    steps = """engineer = "auto"\nuntil = "event contains 'Not done'"
expect = [{ eventually = "event contains 'is on an outside device'", never = "throttle > 0" }]"""
    rig = manual_s_rig("arduino.toml", write, link)
    result = headend("run", write("s.toml", SCENARIO + steps), "--rig", rig)
    assert result.returncode == 0, result.stdout

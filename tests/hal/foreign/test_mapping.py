"""A rig's mistakes, and what it leaves to the keyboard."""

from pathlib import Path

import pytest

from hal.files.bad_input import BadInput
from hal.rig_file import load_rig
from screens.cli.check import check_file
from tests.foreign_devices import ACME, manual_s_rig

SAMPLES = Path(__file__).parents[2] / "samples" / "foreign"
HEAD = 'format = 1\ncan = { interface = "virtual", channel = "x" }\n'
STAND = (
    '[devices.control_stand]\noutside = true\ndbc = "acme.dbc"\n[devices.control_stand.signals]\n'
)
VALVE = STAND.replace("control_stand", "brake_valve")
LINES = '[devices.control_stand]\noutside = true\nport = "loop://"\nlines = '
PIPE = 'bp_psi = { from = "Pipe", scale = 0.145 }\n'
NOTCH = 'throttle = "Notch"\n'


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (STAND + 'throtle = "Master.Notch"', 7, "no signal 'throtle'. Did you mean 'throttle'"),
        (STAND + 'throttle = "Master.Noch"', 7, "Did you mean 'Master.Notch'"),
        (STAND + 'independent = "Direct"', 7, "more than one 'Direct'"),
        (STAND + 'throttle = { form = "Notch" }', 7, "Did you mean 'from'"),
        (STAND + f'throttle = {{ from = "Notch", values.0 = {"9" * 400} }}', 7, "value cannot be"),
        (STAND + "throttle = 3", 7, "throttle cannot be 3"),
        (STAND + 'throttle = { to = "Notch" }', 7, "only sends throttle"),
        (STAND + 'throttle = { from = "Notch", scale = 0 }', 7, "scale cannot be 0"),
        (STAND + 'throttle = { from = "Notch", values = { 0 = 9 } }', 7, "from 0 to 8"),
        (
            STAND + 'reverser = { from = "Dir", values = { 1 = "forwards" } }',
            7,
            "Did you mean 'forward'",
        ),
        (
            STAND + 'reverser = { from = "Dir", values = { Forwrd = "forward" } }',
            7,
            "Did you mean 'Forward'",
        ),
        (STAND + NOTCH + 'automatic = "Handle"', 8, "'REL' is not a name that automatic has"),
        (STAND + NOTCH + 'StandControls.throttle = "Notch"', 8, "given twice"),
        (STAND + NOTCH + 'StandControls.horn = "Hron"', 8, "no signal 'Hron'"),
        (STAND + NOTCH + 'presses = "Reset"', 8, "Give button too"),
        (STAND, 5, "no signal is read"),
        (STAND.replace("acme", "acne") + NOTCH, 5, "Did you mean 'acme.dbc'"),
        (STAND.replace("true", "false") + NOTCH, 5, "Add outside = true"),
        (STAND.replace('dbc = "acme.dbc"', "") + NOTCH, 6, "dbc, lines or levers"),
        (
            STAND + NOTCH + "[devices.brake_valve]\noutside = true",
            5,
            r"Demand \(0x080\) .* BrakeCommand, which the outside brake_valve",
        ),
        (STAND + NOTCH + "[devices.onboard]\noutside = true", 5, "the outside onboard needs"),
        (VALVE + 'penalty_psi = "Target"', 7, "only hears penalty_psi. Write { to = 'Target' }"),
        (
            VALVE + 'bp_psi = { from = "Pipe", to = "Target", scale = 0.145 }',
            6,
            "can work the train's brakes",
        ),
        (
            VALVE + PIPE + 'er_psi = { to = "Equalizing", scale = 0.145 }',
            8,
            "both read and written",
        ),
        (VALVE + 'bp_psi = "Pipe"', 7, "is in kPa, .* Write scale = 0.14504"),
        (VALVE + PIPE + 'er_psi = { to = "Target", scale = 6.895 }', 8, "does not give psi"),
        (
            STAND + 'automatic = { from = "Handle", values = { 0 = 0, 1 = 6, 2 = 14, 3 = 26 } }',
            7,
            "leaves out 'EMG'",
        ),
        (LINES + '"{throttle"', 6, "do not pair"),
        (LINES + '"{throttle}{bail}"', 6, "nothing stands between"),
        (LINES + '"%d,%d"', 6, "has no field"),
        (LINES + '"{a},{a}"', 6, "twice"),
        (LINES + '"{throttle:d}"', 6, "not a plain name"),
        (LINES + '"{throttle},{brake}"\nsignals.automatic = "break"', 7, "Did you mean 'brake'"),
        (LINES.replace('port = "loop://"', "") + '"{throttle}"', 6, "need a serial port"),
        (LINES.replace("control_stand", "gps") + '"{throttle}"', 6, "gps cannot have lines"),
        (
            '[devices.control_stand]\noutside = true\nlevers = "rail driver"',
            5,
            "Did you mean 'raildriver'",
        ),
    ],
    ids=lambda each: each[-24:] if isinstance(each, str) else "",
)
def test_a_mistake_is_told_with_its_line_and_a_remedy(text, line, words, write):
    write("acme.dbc", ACME)
    with pytest.raises(BadInput, match=words) as caught:
        check_file(str(path := write("rig.toml", HEAD + text)), 0, "csx", False)
    assert (caught.value.file, caught.value.line) == (path, line) and caught.value.remedy


def test_a_message_too_slow_to_be_missed_in_time_is_refused(write):
    write("acme.dbc", ACME.replace('Time" 100', 'Time" 5000'))
    with pytest.raises(BadInput, match="line 7: Master comes every 5 s"):
        load_rig(write("rig.toml", HEAD + STAND + NOTCH))


def test_an_onboard_apart_from_its_train_can_share_no_identifier(write):
    with pytest.raises(BadInput, match="which the outside train needs"):
        load_rig(manual_s_rig("stand.toml", write)).check_for_a_train_outside()


def test_a_field_that_nothing_reads_is_not_dropped_in_silence(write, capsys):
    check_file(str(write("rig.toml", HEAD + LINES + '"{throttle},{bial}"')), 0, "csx", False)
    assert "no signal is read from the field {bial}" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEAD.replace("virtual", "slcann"), "no interface 'slcann'. Did you mean 'slcan'"),
        (HEAD.replace(" }", ", bitrate = 250 }"), "bits a second"),
        (HEAD + VALVE + 'bp_psi = "Pipe"', "makes bp_psi -20 to 1100, and ours is 0 to 160"),
        (HEAD + STAND + 'independent = "Brakes.Direct"', "check its scale"),
        (HEAD + STAND + 'throttle = { from = "Notch", values = { 0 = 0, 7 = 8 } }', "5, 6, 8 of"),
        (HEAD + VALVE + PIPE, "needs a watchdog of its own"),
    ],
    ids=["interface", "bitrate", "no unit", "percent", "no table", "watchdog"],
)
def test_what_is_only_doubtful_loads_and_is_told(text, words, write, capsys):
    write("acme.dbc", ACME.replace("kPa", ""))
    check_file(str(write("rig.toml", text)), 0, "csx", False)
    assert words in capsys.readouterr().out


def test_only_what_a_device_maps_is_outside(write):
    assert load_rig(manual_s_rig("arduino.toml", write)).outside_controls == {
        "throttle",
        "automatic",
        "reduction_psi",
    }
    assert load_rig(manual_s_rig("valve.toml", write)).outside_controls == set()
    whole = load_rig(
        write("rig.toml", HEAD + "devices.control_stand.outside = true")
    ).outside_controls
    assert {"throttle", "eot_id", "soft_1", "eot_arm"} <= whole and "alerter" not in whole


def test_the_starter_s_commented_device_is_valid(write):
    from hil.files.library import starters

    example = starters()["rig"].read_text().partition("writes a signal.\n")[2]
    write("acme.dbc", ACME)
    text = "\n".join(line[2:] for line in example.splitlines())
    assert "reverser" in load_rig(write("rig.toml", HEAD + text)).outside_controls


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("*.toml")), ids=lambda each: each.name)
def test_a_stored_rig_or_calibration_opens_with_no_warning(path, capsys):
    check_file(str(path), 0, "csx", False)
    told = capsys.readouterr().out
    assert "a valid" in told and "Warning" not in told

import csv
import json
from pathlib import Path

import can
import pytest

from screens.cli.check import check_file

SAMPLES = Path(__file__).parents[1] / "samples"


def test_run_gives_json_a_trace_and_a_can_log(headend, tmp_path):
    result = headend(
        "run",
        "ptc-13-enforcement-report",
        "--json",
        "--trace",
        "t.csv",
        "--trace-every",
        1,
        "--can-log",
        "c.log",
    )
    rows = list(csv.DictReader((tmp_path / "t.csv").open()))
    assert result.returncode == 0 and result.json["passed"] and result.json["simulated_s"] == 200
    assert len(rows) == 201 and float(rows[-1]["head_mp"]) == result.json["final"]["head_mp"]
    assert [each["rule"] for each in result.json["findings"]] == ["CSX PTC item 12"]
    assert {0x70, 0x80, 0x81} < {each.arbitration_id for each in can.LogReader(tmp_path / "c.log")}


def test_a_failed_expectation_is_exit_code_1(headend, write):
    text = 'format = 1\nterritory = "tulsa"\nconsist = "local"\nduration_s = 1\nstart = { milepost = 414 }\nexpect = [{ finally = "penalty == 1" }]'
    result = headend("run", write("s.toml", text))
    assert result.returncode == 1 and "NOT MET" in result.stdout


@pytest.mark.long
@pytest.mark.parametrize(
    ("expect", "code", "words"),
    [
        ("", 0, "WRECKED: "),
        (
            "{ eventually = 'event contains \"Struck\"' }",
            0,
            "WRECKED, with every expectation met: ",
        ),
        ('{ finally = "t_s >= 60" }', 1, "FAILED, and WRECKED: "),
    ],
)
def test_a_wreck_is_never_said_to_have_passed(headend, write, tmp_path, expect, code, words):
    text = f"""format = 1\nterritory = "test-track"\nconsist = "local"\nduration_s = 60
        start = {{ milepost = 5, speed_mph = 30 }}\nexpect = [{expect}]
        step = [{{ at_s = 0, train = {{ id = "T", milepost = 5.2, length_ft = 900 }} }}]"""
    result = headend("run", write("s.toml", text))
    assert (result.returncode, words in result.stdout) == (code, True)
    assert "PASSED" not in result.stdout
    if not expect:
        told = headend("run", "s.toml", "--json", "--record", "s.mcap").json
        assert (told["passed"], told["wreck"]["kind"]) == (True, "collision")
        assert "WRECKED at 0:0" in headend("debrief", "s.mcap", "--html", "s.html").stdout
        assert "Wrecked at 0:0" in (tmp_path / "s.html").read_text()


GRAIN = {"kind": "consist", "locomotives": 2, "cars": 100, "tons": 14720, "length_ft": 5446, "axles": 412}  # fmt: skip
STORED = {
    "rules.toml": {"kind": "rules file", "base": "bnsf", "differences": 5},
    "consist.csv": GRAIN,
    "consist.xlsx": GRAIN,
    "territory.toml": {"kind": "territory"},
    "chart.csv": {"kind": "territory"},
    "scenario.toml": {"kind": "scenario"},
    "lesson.toml": {"kind": "scenario"},
    "matrix.toml": {"kind": "matrix"},
    "rig.toml": {"kind": "rig"},
    "recording.mcap": {"kind": "recording", "condition": "whole"},
    "recording-0.1.0.mcap": {"kind": "recording", "condition": "whole"},
    "recording-0.2.0.mcap": {"kind": "recording", "condition": "whole"},
}


@pytest.mark.parametrize("sample", sorted(each.name for each in SAMPLES.glob("*.*")))
def test_every_stored_sample_opens(sample, capsys):
    check_file(str(SAMPLES / sample), 0, "csx", as_json=True)
    assert json.loads(capsys.readouterr().out).items() >= STORED[sample].items()


def test_list_names_the_built_ins(headend):
    assert all(
        name in headend("list").stdout for name in ("first-run", "tulsa", "grain", "standard")
    )


def test_stop_draws_a_stop_and_owns_up_to_a_runaway(headend):
    assert "Brake pipe psi" in headend("stop", "--consist", "local", "--speed", 30).stdout
    result = headend("stop", "--consist", "grain", "--speed", 40, "--grade", -5, "--json").json
    assert (result["stopped"], result["predicted_ft"]) == (False, None)


@pytest.mark.long
def test_stop_says_which_case_it_gives(headend):
    stop = "stop", "--consist", "grain", "--speed", 20
    emergency = *stop, "--brake", "emergency"
    assert "both ends, and not bailed off: the best case" in headend(*emergency).stdout
    assert "head end only, and bailed" in headend(*emergency, "--bail", "--head-end-only").stdout
    best, bailed, head = (
        headend(*emergency, *flags, "--json").json
        for flags in ([], ["--bail"], ["--head-end-only"])
    )
    cases = [(each["bail"], each["head_end_only"]) for each in (best, bailed, head)]
    assert cases == [(False, False), (True, False), (False, True)]
    assert best["distance_ft"] < min(bailed["distance_ft"], head["distance_ft"])
    refused = headend(*stop, "--head-end-only")
    assert refused.returncode == 2 and "Add --brake emergency" in refused.stderr


def test_packets_and_fixes_decode(headend, write):
    (packet,) = headend("eot", "decode", "0f4a4d59e9da9cca", "--json").json["packets"]
    assert (packet["address"], packet["pressure_psi"]) == (39572, 89)
    assert headend("eot", "decode", "0f4a4d59e9da9ccb").returncode == 1
    log = write("g.nmea", "$GPRMC,000140.00,A,3606.00000,N,09600.00000,W,,,220479,,,A*4F")
    assert [
        each["speed_mph"] for each in headend("gps", "decode", log, "--json").json["fixes"]
    ] == [None]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["run", "stop-signl"], "Did you mean 'stop-signal'?"),
        (["run", "first-run", "--trace", "no/such/t.csv"], "cannot be written"),
        (["check", "lost.toml"], "cannot be read"),
        (["stop", "--consist", "grain", "--speed", "nan"], "--speed cannot be nan"),
        (["eot", "decode", "xyz"], "is not a packet"),
        (["montecarlo", "--predictor", "best"], "there is no predictor"),
        (["doctor", "--rig", SAMPLES / "scenario.toml"], "unknown key 'title'"),
    ],
    ids=range(7),
)
def test_bad_input_is_one_line_and_exit_code_2(headend, arguments, message):
    result = headend(*arguments)
    assert result.returncode == 2 and message in result.stderr and result.stderr.count("\n") == 1

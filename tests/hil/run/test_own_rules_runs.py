"""Runs under a railroad's own rules."""

from pathlib import Path
from random import Random

import pytest

from hal.files.bad_input import BadInput
from hil.examiner.live import LiveExaminer
from hil.files.rules.file import RulesFile
from hil.files.rules.ranges import SWITCH, ranges_of
from hil.files.rules.rule_set import load_rules
from hil.files.scenario.loading import scenario_from
from hil.recording.debrief import debrief_of
from hil.recording.recorder import Recorder
from hil.recording.recording import Recording
from hil.recording.verification import verify
from hil.run.run import virtual_run
from hil.run.snapshot import Snapshot

SAMPLES = Path(__file__).parents[2] / "samples"
AT_21 = "onboard.restricted_penalty_mph = 1"
KEYS = {"format": 1, "territory": "test-track", "consist": "local"}
RESTRICTED = {
    "duration_s": 150,
    "until": "penalty == 1",
    "start": {"milepost": 2.0},
    "step": [
        {"at_s": 2, "press": ["RESTRICTED MODE ON", "YES"]},
        {"at_s": 5, "set": {"independent": 0, "throttle": 6}},
        {"when": "speed_mph > 19", "set": {"throttle": 3}},
    ],
}


@pytest.fixture
def under(tmp_path):
    def scenario(text, keys, base="csx"):
        (tmp_path / "own.toml").write_text(f'format = 1\nbase = "{base}"\n{text}\n')
        return scenario_from(KEYS | keys | {"rules": "own.toml"}, tmp_path)

    return scenario


def examined(scenario):
    run = virtual_run(scenario, live := LiveExaminer(scenario))
    run.finish()
    return run, live.examiner.findings


@pytest.mark.parametrize("text, mph", [(AT_21, 21), ("", 22)])
def test_restricted_speed_is_enforced_at_the_railroads_figure_and_not_before(under, text, mph):
    run, _ = examined(under(text, RESTRICTED))
    assert run.row["penalty"] == 1 and mph - 0.3 < run.row["speed_mph"] < mph + 0.2


def test_a_run_that_is_gone_back_to_keeps_its_rules(under, tmp_path):
    run = virtual_run(under(AT_21, RESTRICTED))
    run.advance(10)
    (tmp_path / "own.toml").unlink()
    (again := Snapshot(run).thaw()).finish()
    assert again.row["penalty"] == 1 and again.row["speed_mph"] < 21.2


def test_a_recording_carries_its_rules(under, tmp_path):
    scenario = under(f"{AT_21}\ncites.ptc_enforced = 'X 18.4'", RESTRICTED | {"until": None})
    with (path := tmp_path / "run.mcap").open("wb") as file:
        run = virtual_run(scenario, recorder := Recorder(file), live := LiveExaminer(scenario))
        while not run.row["penalty"] and run.advance(5):
            pass
        run.conclude()
        recorder.finish()
    (tmp_path / "own.toml").unlink()
    findings = debrief_of(path).verdict.findings
    assert findings == sorted(live.examiner.findings) and "X 18.4" in [e.rule for e in findings]
    assert verify(Recording(path)).difference is None


def test_the_rig_takes_a_rules_file(rig):
    rig.start(rules=SAMPLES / "rules.toml")
    rig.wait(2)
    rig.press("RESTRICTED MODE ON", "YES")
    rig.set(independent=0, throttle=6)
    rig.until("speed_mph > 19", within_s=150)
    rig.set(throttle=3)
    rig.until("penalty == 1", within_s=60)
    assert 20.7 < rig["speed_mph"] < 21.2


@pytest.mark.parametrize("limit_s, rules", [(20, ["X 7"]), (12, [])])
def test_a_finding_is_made_at_the_files_limit_and_cites_its_rule(under, limit_s, rules):
    steps = [{"at_s": 3, "set": {"throttle": 0}}, {"at_s": 18, "set": {"dynamic": 1}}]
    start = {"milepost": 2.0, "speed_mph": 25, "set": {"throttle": 1}}
    text = f"limits.dynamic_too_soon = {limit_s}\ncites.dynamic_too_soon = 'X 7'"
    _, findings = examined(under(text, {"duration_s": 25, "start": start, "step": steps}))
    assert [each.rule for each in findings] == rules


def test_a_check_that_cites_by_the_case_cites_the_files_rule_in_every_case(under):
    keys = {"duration_s": 30}
    keys["start"] = {"milepost": 2.0, "tests_due": ["class_1"], "set": {"independent": 0}}
    keys["step"] = [{"at_s": 1, "set": {"throttle": 4}}]
    for text, rule in ("", "CSX 5203"), ("cites.test_not_made = 'X 1'", "X 1"):
        _, findings = examined(under(text, keys))
        assert [each.rule for each in findings if each.check == "test_not_made"] == [rule]


def test_the_automatic_engineer_keeps_a_stricter_limit(under):
    keys = {"duration_s": 90, "engineer": "auto", "start": {"milepost": 2.0, "speed_mph": 10}}
    run, findings = examined(under("limits.throttle_opened_too_fast = 9", keys))
    assert findings == [] and run.row["throttle"] >= 3


def drawn(random, folder):
    """A valid file with most values at one end of their range."""
    base = random.choice(["csx", "bnsf", "cp"])
    known = RulesFile(format=1, base=base).base_values
    while True:
        lines = [
            f"{section}.{name} = {random.choice([each.least, each.most, between])}"
            for section in ("onboard", "limits")
            for name, each in ranges_of(section).items()
            for between in [0 if each.unit == SWITCH else random.uniform(each.least, each.most)]
            if name in known
        ]
        (path := folder / "drawn.toml").write_text(
            "\n".join([f'format = 1\nbase = "{base}"', *lines])
        )
        try:
            load_rules(str(path))
        except BadInput as refusal:
            assert " above " in refusal.cause or " below " in refusal.cause
        else:
            return str(path)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(60))
def test_no_rules_let_a_train_pass_a_stop_signal(seed, tmp_path):
    random = Random(seed)
    engineer = "auto" if seed % 3 == 2 else "vigilant"
    mph = random.choice([8, 14, 25, 38])
    steps = [{"at_s": 0, "signal": {"id": "S8", "aspect": "stop"}}]
    start = {"milepost": 8 - mph / 30, "speed_mph": mph, "set": {"throttle": random.randint(2, 5)}}
    keys = {"rules": drawn(random, tmp_path), "engineer": engineer, "start": start, "step": steps}
    keys |= {"territory": str(SAMPLES / "territory.toml"), "duration_s": 900}
    run, _ = examined(scenario_from(KEYS | keys | {"until": "speed_mph == 0"}))
    assert run.row["speed_mph"] == 0 and run.row["head_mp"] < 8
    assert engineer == "auto" or run.row["penalty"] or run.row["emergency"]


STRICTER = {
    "throttle_opened_too_fast": 6,
    "dynamic_too_soon": 20,
    "first_reduction_too_light": 9,
    "first_reduction_too_heavy": 11,
    "reapplied_too_lightly": 5,
    "bailed_too_briefly": 8,
    "power_braking": 2,
    "release_too_light": 13,
    "release_too_slow": 15,
    "standing_release_hurried": 40,
    "stood_without_train_brakes": 18,
}


@pytest.mark.long
@pytest.mark.parametrize("consist", ["local", str(SAMPLES / "consist.csv")], ids=["local", "long"])
def test_the_automatic_engineer_stops_and_goes_on_within_stricter_limits(under, consist):
    keys = {"territory": str(SAMPLES / "territory.toml"), "consist": consist, "engineer": "auto"}
    keys |= {"duration_s": 2000, "until": "head_mp > 8.1"}
    keys["start"] = {"milepost": 5.0, "speed_mph": 25}
    keys["step"] = [
        {"at_s": 0, "signal": {"id": "S8", "aspect": "stop"}},
        {"when": "speed_mph == 0", "say": "Stopped."},
        {"after_s": 60, "signal": {"id": "S8", "aspect": "clear"}},
    ]
    text = "\n".join(f"limits.{name} = {value}" for name, value in STRICTER.items())
    run, findings = examined(under(text, keys))
    assert run.row["head_mp"] > 8 and [(each.check, each.done) for each in findings] == []

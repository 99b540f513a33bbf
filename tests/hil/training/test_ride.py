import tomllib

import pytest

from hil.examiner import revocable
from hil.examiner.check import CHECKS, GRAVE, MINOR, SERIOUS
from hil.examiner.examiner import Finding
from hil.examiner.subjects import COVERS, subject_of
from hil.examiner.verdict import verdict_of
from hil.files.scenario.loading import scenario_from
from hil.run.run import virtual_run
from hil.training.trainee_run import TraineeRun
from screens.cli.run_session import RunSession
from tests.drawn_rides import drawn, ridden


def test_each_seed_gives_its_own_ride_and_always_the_same():
    rides = [drawn(seed) for seed in range(24)]
    assert drawn(7) == rides[7]
    assert len({str(each["step"]) for each in rides}) == len(rides)
    assert all(len(scenario_from(each).file.lesson.ride.conditions) >= 4 for each in rides[:6])
    told = " ".join(each for ride in rides for each in ride["lesson"]["ride"]["conditions"])
    for words in "Fog", "night", "cut out", "Work zone", "By radio", "held", "stuck", "red flag":
        assert words in told


def test_the_briefing_gives_the_paperwork_and_no_surprise():
    for ride in map(drawn, range(12)):
        for words in ride["lesson"]["ride"]["conditions"][2:]:
            assert (words in ride["briefing"]) == words.startswith(("Slow order", "Work zone"))


def test_the_briefing_gives_the_restrictions_that_apply_to_its_train():
    briefings = {each["consist"]: each["briefing"] for each in map(drawn, range(24))}
    assert "restricted to 40 mph at most" in briefings["coal"]
    assert "15 mph where 16 to 25 is posted" in briefings["coal"]
    assert "is restricted" not in briefings["empties"]


def test_the_cab_tells_the_trainee_all_that_it_takes_to_pass():
    run = virtual_run(scenario_from(drawn(1)), hands_off=True)
    text = RunSession(TraineeRun(run, "Pat")).papers().text
    assert all(each in text for each in ("80 of 100", "70 in each subject", "240.117(e)"))


def test_every_check_has_a_subject_and_every_name_is_a_check_or_a_file_of_them():
    assert set(map(subject_of, CHECKS)) == set(COVERS)
    files = {each.test.__module__.rpartition(".")[2] for each in CHECKS.values()}
    assert set(" ".join(COVERS.values()).split()) <= files | set(CHECKS)


def marked(*checks, **weights):
    keys = drawn(0) | {"expect": []}
    keys["lesson"]["ride"] |= {"weights": weights}
    findings = [Finding(0, 0, "CSX 1", name, "", "", points) for name, points in checks]
    return verdict_of(scenario_from(keys).file, findings, [])


def test_the_score_is_weighted_by_subject():
    findings = ("power_braking", MINOR), ("over_the_speed_limit", SERIOUS)
    verdict = marked(*findings)
    assert [each.score for each in verdict.subjects] == [75, 100, 95, 100]
    assert (verdict.score, verdict.passed) == (89, True)
    weights = {"equipment_inspection": 0, "train_handling": 0, "federal_safety_rules": 10}
    assert not marked(*findings, operating_practices=90, **weights).passed


def test_a_grave_finding_in_a_light_subject_is_not_outweighed():
    verdict = marked(("left_uninspected", GRAVE))
    assert (verdict.score, verdict.passed) == (85, False)
    assert verdict.bars == ["Equipment inspection is under 70"]


def driven_badly(*steps, tested=True, duration_s=300):
    """A drawn ride's line, in clear weather, with a light train and no PTC to save it."""
    keys = drawn(0) | {"consist": "local", "engineer": "vigilant", "duration_s": duration_s}
    keys["start"] = {"milepost": 416.3, "ptc": "cut_out", "tests_due": ["class_3"] * (not tested)}
    away = {"at_s": 1, "set": {"independent": 0, "throttle": 2}}
    return ridden(keys | {"step": [away, *steps], "expect": []})[0]


@pytest.mark.parametrize(
    ("error", "step"),
    [
        (revocable.BRAKE_TEST, None),
        (revocable.STOP_SIGNAL, {"signal": {"id": "W4164", "aspect": "stop"}}),
        (revocable.OVERSPEED, {"bulletin": {"id": "S", "from_mp": 416, "to_mp": 420, "mph": 1}}),
        (revocable.MAIN_TRACK, {"authority": {"from_mp": 415, "to_mp": 416.5}}),
        (revocable.TAMPERING, {"set": {"overspeed_cut_out": True}}),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_each_disqualifying_error_fails_a_ride_outright(error, step):
    verdict = driven_badly(*[{"at_s": 2, **step}] if step else [], tested=bool(step))
    assert not verdict.passed
    assert verdict.bars == [f"Disqualifying error (49 CFR 240.117(e)): {error}"]


def test_the_same_driving_without_the_error_is_not_disqualified():
    assert not any("Disqualifying" in each for each in driven_badly().bars)


@pytest.mark.long
@pytest.mark.parametrize("seed", range(8))
def test_the_automatic_engineer_passes_in_30_to_60_minutes(seed):
    verdict, seconds = ridden(drawn(seed))
    assert verdict.passed and 1800 <= seconds <= 3600, (verdict, verdict.findings)


@pytest.mark.long
def test_a_ride_is_written_checked_and_has_a_record_to_sign(headend, write, tmp_path):
    train = write("train.csv", "kind,count,tons,length_ft\nsd40,2,190,69\nboxcar,12,70,60\n")
    (out := tmp_path / "rides" / "a.toml").parent.mkdir()
    assert headend("ride", "--seed", "3", "--consist", train, "--out", out).returncode == 0
    keys = tomllib.loads(out.read_text())
    assert keys["consist"] == "../train.csv"
    assert sum(keys["lesson"]["ride"]["weights"].values()) == 100
    assert headend("ride", "--out", out).returncode == 2

    out.write_text(out.read_text().replace("duration_s = 3600", "duration_s = 5"))
    ran = headend("run", out, "--record", tmp_path / "a.mcap", "--json").json
    told = headend("debrief", tmp_path / "a.mcap", "--html", tmp_path / "a.html", "--json").json
    assert told["subjects"] == ran["subjects"] and len(told["subjects"]) == 4
    page = (tmp_path / "a.html").read_text()
    assert all(each in page for each in ("Train handling", "Signature", "qualifies nobody"))


def test_a_line_that_is_too_short_is_refused(headend, write, tmp_path):
    line = write("line.csv", "milepost,grade\n0,0\n2,\n")
    result = headend("ride", "--territory", line, "--out", tmp_path / "a.toml")
    assert result.returncode == 2 and "no check ride" in result.stderr


@pytest.mark.long
def test_a_ride_is_not_written_under_a_name_that_would_not_be_read(headend, tmp_path):
    result = headend("ride", "--out", tmp_path / "a.csv")
    assert result.returncode == 2 and ".toml" in result.stderr and not (tmp_path / "a.csv").exists()

import csv
from dataclasses import replace

import numpy as np
import pytest

from hil.files.scenario.columns import COLUMNS
from hil.files.scenario.loading import load_scenario
from hil.recording.debrief import debrief_of
from hil.recording.recorder import Recorder
from hil.run.run import virtual_run
from screens.cab.replay_app import ReplayApp
from screens.cli.replay_session import ReplaySession
from screens.debrief.axes import milepost_ticks, time_ticks
from screens.debrief.charts import charts_of

NAMES = ["<b>=1+1[red]", "=1+1"]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, lesson = tmp_path_factory.mktemp("class"), load_scenario("06-running-release")
    for number, name in enumerate(NAMES):
        with (folder / f"{number}.mcap").open("wb") as file:
            recorder = Recorder(file, name)
            virtual_run(replace(lesson, file=lesson.file.with_its_mistake()), recorder).finish()
            recorder.finish()
    return folder


def test_a_class_s_names_stay_text_in_the_terminal_the_page_and_the_csv(headend, folder, tmp_path):
    result = headend("debrief", folder, "--html", "class.html", "--csv", "class.csv")
    page = (tmp_path / "class.html").read_text()
    assert NAMES[0] in result.stdout and "&lt;b&gt;=1+1[red]" in page and "<b>" not in page
    assert page.count('class="pin"') == 4 and "http" not in page and "<script" not in page
    with (tmp_path / "class.csv").open() as file:
        rows = [(each["trainee"], each["score"], each["rules"]) for each in csv.DictReader(file)]
    assert rows == [(NAMES[0], "75", "CSX 5554 A"), ("'=1+1", "75", "CSX 5554 A")]


def test_the_class_table_counts_attempts_gives_reasons_and_sums_up_each_trainee(headend, tmp_path):
    lesson = load_scenario("06-running-release")
    spoilt = replace(lesson, file=lesson.file.with_its_mistake())
    tries = [("Lee", spoilt, 900), ("Kim", lesson, 5), ("lee", lesson, 900)]
    for number, (name, scenario, seconds) in enumerate(tries):
        with (tmp_path / f"{number}.mcap").open("wb") as file:
            (run := virtual_run(scenario, Recorder(file, name))).advance(seconds)
            run.close()
    told = headend("debrief", tmp_path, "--json").json
    assert [(each["attempt"], each["result"], each["passed"]) for each in told["runs"]] == [
        (1, "failed", False), (1, "unfinished", False), (2, "passed", True),
    ]  # fmt: skip
    failed, left, passed = (each["reason"] for each in told["runs"])
    assert "CSX 5554" in failed and left.startswith("Left at 0:0") and passed == ""
    assert [(e["trainee"], e["lessons_passed"], e["attempts"]) for e in told["progress"]] == [
        ("Kim", 0, 1), ("lee", 1, 2),
    ]  # fmt: skip


def test_the_axes_have_round_numbers():
    assert [label for _, label in time_ticks(131.5)][:3] == ["0:00", "0:15", "0:30"]
    assert [label for _, label in time_ticks(0)] == ["0:00"]
    there_and_back = np.concatenate([np.linspace(7.03, 7.42, 50), np.linspace(7.42, 7.15, 50)])
    ticks = milepost_ticks(np.linspace(0, 1, 100), there_and_back)
    assert [label for _, label in ticks] == ["7.1", "7.2", "7.3", "7.4", "7.4", "7.3", "7.2"]


def test_the_charts_show_the_grade_the_brake_handle_and_the_signals(tmp_path):
    with (path := tmp_path / "run.mcap").open("wb") as file:
        virtual_run(load_scenario("04-service-stop"), recorder := Recorder(file)).finish()
        recorder.finish()
    debrief = debrief_of(path)
    chart = charts_of(debrief)[0]
    assert {"Grade, % uphill", "Automatic brake"} <= {each.title for each in chart.panels}
    assert {0, 1, 2} <= set(debrief.series["automatic"])
    _, signal, _ = chart.signals[-1]
    assert signal.id == "E8" and signal.words.endswith("ft ahead")


def test_a_bad_file_is_named_and_the_rest_of_the_class_is_debriefed(headend, folder, write):
    result = headend("debrief", write("empty.mcap", b""), folder)
    assert result.returncode == 2 and "empty.mcap" in result.stderr and NAMES[0] in result.stdout


def test_one_recording_is_debriefed_verified_and_exported_but_never_written_over(
    headend, folder, tmp_path
):
    path = folder / "0.mcap"
    assert "CSX 5554 A, at 0:27 and MP 11.31" in headend("debrief", path).stdout
    assert headend("replay", path, "--verify", "--csv", "trace.csv", "--json").json["passed"]
    lines = (tmp_path / "trace.csv").read_text().splitlines()
    assert lines[0] == ",".join(COLUMNS) and len(lines) == 82
    assert "would be written over" in headend("debrief", path, "--html", path).stderr


async def test_a_replay_pauses_seeks_and_goes_to_a_finding(folder):
    session = ReplaySession(debrief_of(folder / "0.mcap"))
    session.pacer.paused, app = True, ReplayApp(session)

    async def after(*keys):
        await pilot.press(*keys)
        for _ in range(3):
            session.catch_up()
        app.redraw()
        await pilot.pause()
        return "\n".join(strip.text for strip in app.screen._compositor.render_strips())

    async with app.run_test() as pilot:
        text = await after("n")
        assert "REPLAY 0:17 of 0:40" in text and "[MIN]" in text
        text = await after("right", "right")
        assert "CSX 5554 A: Released from 6 psi" in text and "AUTO [REL]" in text
        assert "REPLAY 0:00" in await after("down") and session.view().now_s == 0

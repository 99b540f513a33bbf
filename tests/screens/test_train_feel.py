from pathlib import Path

import pytest

from hal.feel import Chart, Feel, Slack
from hil.recording.debrief import debrief_of
from hil.recording.recorder import Recorder
from hil.run.run import virtual_run
from hil.training.trainee_run import TraineeRun
from screens.cab.app import CabApp
from screens.cab.instrument import Moment
from screens.cab.train_feel import TrainFeel, slack_word
from screens.cli.replay_session import ReplaySession
from screens.cli.run_session import RunSession
from tests.screens.test_layout import CheckedCanvas, written


def rolling(*observers, exam=False, start=(), **handles):
    start = {"milepost": 2, "speed_mph": 25, **dict(start)}
    run = virtual_run(written(start, {"at_s": 0, "set": handles}), *observers)
    run.advance(30)
    return run, RunSession(TraineeRun(run), exam)


def drawn(moment, width=60, height=5):
    TrainFeel().draw(canvas := CheckedCanvas(width, height), moment)
    assert canvas.faults == []
    return canvas


@pytest.mark.parametrize(
    ("handles", "start", "word"),
    [
        ({"throttle": 6}, {}, "STRETCHED"),
        ({"dynamic": 5}, {}, "BUNCHED"),
        ({"dynamic": 5}, {"milepost": 9, "direction": "decreasing"}, "BUNCHED"),
    ],
)
def test_the_accelerometer_and_the_slack_agree_with_what_the_train_does(handles, start, word):
    run, session = rolling(start=start, **handles)
    before_mph = run.row["speed_mph"]
    run.advance(2)
    feel = session.feel()
    run.advance(2)
    assert feel.mph_per_min == pytest.approx(15 * (run.row["speed_mph"] - before_mph), rel=0.05)
    assert abs(feel.mph_per_min) > 2 and slack_word(feel.slack) == word


def test_the_counter_lights_as_the_rear_passes_where_it_was_reset():
    run, session = rolling(throttle=3)
    app, mark_mp = CabApp(session), run.row["head_mp"]
    app.redraw = lambda: None
    assert "press 0" in drawn(app.moment()).text
    app.action_reset_counter()
    while "TRAIN CLEAR" not in drawn(app.moment()).text:
        assert run.row["rear_mp"] < mark_mp + 0.001
        run.advance(0.5)
    assert run.row["rear_mp"] > mark_mp - 0.001


def test_an_exam_hides_the_slack_and_keeps_the_rest():
    app = CabApp(rolling(exam=True, throttle=6)[1])
    text = drawn(app.moment()).text
    assert "ACCEL" in text and "COUNTER" in text and "klb" not in text and "DRAFT" not in text


def test_draft_stands_and_buff_hangs_with_the_head_end_at_the_right():
    session = rolling(throttle=0)[1]
    feel = Feel(0, 1000, 0, Chart(0, 40), Slack(400, 400, (400, 0, -400), (0, 0, 0, 80)))
    canvas = drawn(Moment(session.view(), session.controls, session.words(), feel), 40)
    draft, buff, brakes = ("".join(char for char, _ in row[8:38]) for row in canvas.rows[2:])
    assert (draft, buff) == ("·" * 20 + "█" * 10, "█" * 10 + " " * 20)
    assert brakes.startswith("█") and brakes.endswith("·") and "MIXED" in canvas.text


def test_a_replay_gives_the_feel_that_the_run_had(tmp_path):
    with (path := tmp_path / "run.mcap").open("wb") as file:
        run, session = rolling(Recorder(file), throttle=6)
        live = session.feel()
        run.advance(3)
        run.close()
    replay = ReplaySession(debrief_of(path))
    replay.seek(30)
    feel = replay.feel()
    assert feel.chart == live.chart and len(feel.slack.couplers_klb) == 16
    assert feel.mph_per_min == pytest.approx(live.mph_per_min, rel=0.1)
    assert max(feel.slack.couplers_klb) == pytest.approx(live.slack.draft_klb, abs=2)


@pytest.mark.long
def test_a_replay_of_the_first_release_gives_the_greatest_forces_alone():
    replay = ReplaySession(debrief_of(Path(__file__).parents[1] / "samples/recording-0.1.0.mcap"))
    feel = replay.feel()
    text = drawn(Moment(replay.view(), replay.controls, replay.words(), feel)).text
    assert feel.slack.couplers_klb == () and "draft" in text and "DRAFT" not in text

"""Switching as a trainee does it: by what the cab shows, and by its keys."""

import re
from contextlib import ExitStack

import pytest

from hil.files.scenario.loading import load_scenario
from hil.railroad.switching_calls import SWITCHING_CALL, Call, words
from hil.recording.debrief import debrief_of
from hil.recording.directions import Direction
from hil.recording.verification import verify
from hil.run.run import virtual_run
from hil.training.desk_line import obey
from hil.training.messages import Order
from hil.training.trainee_run import Rewind, TraineeRun
from onboard.events import Event
from screens.cab.app import CabApp
from screens.cab.call_bar import CallBar
from screens.cab.window.sill import sill
from screens.cli.call_words import ground_call
from screens.cli.replay_session import ReplaySession
from screens.cli.run_session import RunSession
from screens.cli.served_cab import brought_back
from screens.debrief.page import debrief_page
from screens.debrief.switching import couplings_of, moves_of
from screens.desk import radio_part
from screens.desk.line_plot import LinePlot, line_title
from screens.desk.train_plot import train_title
from screens.web.tickets import Tickets
from tests.screens.test_layout import CheckedCanvas, written

WORK = """format = 1
title = "Work at the elevator"
territory = "industry"
consist = "short.csv"
duration_s = 9000
start = { milepost = 3.93, ptc = "cut_out", set = { independent = 1 } }
cut = [{ id = "C1", consist = "five-cars", milepost = 3.85, track = "elevator", hand_brakes = 2 }]
work = [{ pick_up = "C1", cars = 2 }, { set_out = 3, track = "elevator" }]
"""
LIGHT = """format = 1
territory = "industry"
consist = "light-engine"
duration_s = 9000
start = { milepost = 3.0, ptc = "cut_out", set = { independent = 1 } }
cut = [{ id = "C1", consist = "five-cars", milepost = 2.9, hand_brakes = 2 }]
work = [{ pick_up = "C1", cars = 2 }]
"""


@pytest.fixture
def work(write):
    write("short.csv", "kind,count,tons,length_ft\nsd40,1,190,69\nboxcar,4,80,50\n")
    return str(write("work.toml", WORK))


def cab_of(trainee_run, exam=False):
    app = CabApp(RunSession(trainee_run, exam))
    app.redraw = lambda: None
    return app


def drive(trainee_run, seconds):
    for _ in range(round(seconds * 20)):
        trainee_run.cycle()


def bar(app):
    CallBar().draw(canvas := CheckedCanvas(80, 1), app.moment())
    assert canvas.faults == []
    return canvas.text


def answer(app, shown, mph):
    """What the keys do for a call, to somebody who knows only the row and the speedometer."""
    count = re.search(r"(\d+) (CAR|FEET)", shown)
    app.action_press("alerter")
    if "SET THE BRAKES" in shown:
        while app.session.controls.automatic != "full_service" and (
            app.session.controls.automatic != "service_zone"
            or app.session.controls.reduction_psi < int(re.search(r"\d+", shown)[0])
        ):
            app.action_apply()
    if "RELEASE THE BRAKES" in shown:
        app.action_release()
    if not (count or "SLACK" in shown or "STRETCH" in shown):
        app.action_notch("throttle", -8)
        app.action_move("independent", 1.0)
        if "GIVE ME THREE-STEP" in shown:
            app.action_move("reverser", "neutral")
        return
    cars = int(count[1]) / (50 if count[2] == "FEET" else 1) if count else 0
    wanted_mph = min(0.6 + cars, 6)
    app.action_move("reverser", "reverse" if "BACK" in shown or "SLACK" in shown else "forward")
    app.action_hold("bail")
    if mph > wanted_mph:
        app.action_notch("throttle", -8)
        app.action_nudge(0.25)
    else:
        app.action_move("independent", 0.0)
        if mph < 0.6 * wanted_mph and not app.session.controls.throttle:
            app.action_notch("throttle", 1)


def obey_the_calls(trainee_run, app, until=lambda: False):
    """A look each second, and hands that are a second behind it."""
    seen = "", 0.0
    for _ in range(3000):
        drive(trainee_run, 1)
        if until() or not trainee_run.run.world.ground_crew.job:
            return
        now = bar(app), app.session.view().speed_mph
        if seen[0]:
            answer(app, *seen)
        seen = now
    raise AssertionError(f"it never ended: {seen}")


def ask_for_the_first(session):
    (page, offers), *_ = session.calls().items()
    session.ask(job := next(iter(offers)))
    return page, offers[job]


def test_the_menu_and_the_papers_give_the_work_order_and_a_call_ends_fast_time(work):
    def again():
        return virtual_run(load_scenario(work), hands_off=True)

    trainee_run = TraineeRun(again(), "Pat", Rewind(lambda: None, again))
    session = (app := cab_of(trainee_run)).session
    assert "1. Pick up 2 cars of cut C1. Stop at MP 3.92." in session.papers().text
    assert {"shove", "recouple", "move_eot"}.isdisjoint(session.calls()["switching"])
    assert ask_for_the_first(session) == ("switching", "Pick up 2 cars of cut C1")
    drive(trainee_run, 0.1)
    assert list(session.calls()["switching"]) == ["cancel"]
    while not bar(app):
        session.set_pace(False, 16)
        trainee_run.cycle()
    assert trainee_run.pacer.compression == 1 and "CONDUCTOR" in bar(app)


def test_the_desk_asks_for_a_job_sees_the_cut_and_silences_the_conductor(work):
    trainee_run = TraineeRun(virtual_run(load_scenario(work), hands_off=True))
    status = obey(trainee_run, Order())
    LinePlot().draw(canvas := CheckedCanvas(78, 3), status)
    assert "C1: 5 cars, 2 tied, elevator" in canvas.text and canvas.faults == []
    assert "▄" in "".join(char for char, _ in canvas.rows[2]) and "ROLLS" not in line_title(status)
    silence = next(step for step, words in radio_part.menu(status).items() if "Silence" in words)
    for step in silence, next(iter(radio_part.jobs(status))):
        assert obey(trainee_run, Order(step=step)).refusal == ""
    drive(trainee_run, 15)
    status = obey(trainee_run, Order())
    assert (status.job, status.ground_call, status.calls) == ("pick_up", "", [])
    obey(trainee_run, Order(step=next(e for e in radio_part.menu(status) if "clear" in e)))
    drive(trainee_run, 15)
    status = obey(trainee_run, Order())
    assert status.ground_call and f"4 cars · pick up · {status.ground_call}" in train_title(status)


@pytest.mark.parametrize("exam", [False, True])
@pytest.mark.parametrize("shoving", [False, True])
def test_under_the_conductor_the_cars_that_lead_hide_the_cut_beyond_them(shoving, exam):
    cuts = [("nose", 5.001), ("ahead", 5.1), ("behind", 4.6)]
    cut = [{"id": name, "consist": "five-cars", "milepost": mp} for name, mp in cuts]
    scenario = written({"milepost": 5.0, "speed_mph": 2, "ptc": "cut_out"}, cut=cut)
    trainee_run = TraineeRun(virtual_run(scenario, hands_off=True))
    app, world = cab_of(trainee_run, exam), trainee_run.run.world
    app.action_reset_counter()
    drive(trainee_run, 3)
    assert app.moment().feel.cars == 27 and 5 < app.moment().counted_ft < 10
    app.session.set(independent=1, reverser="reverse" if shoving else "forward")
    drive(trainee_run, 6)
    assert re.search(r"cars \d+ ft", sill(app.session.scene(), 120))
    world.ground_crew.job = "shove"
    blind = sill(app.session.scene(), 120)
    assert "our own cars" in blind and ("looking back" in blind) == shoving
    assert [each.shows for each in app.session.scene().things if each.kind == "train"] == ["own"]
    app.action_change_view()
    assert (sill(app.session.scene(), 120) == blind) == exam


def test_a_move_s_counts_take_one_line_of_the_debrief():
    counts = (Call("back", cars, True) for cars in (10, 5, 5, 1, 0.5))
    calls = Call("release"), *counts, Call("stop"), Call("stop"), Call("stretch"), Call("ahead", 1)
    events = [Event(float(n), SWITCHING_CALL, words(each)) for n, each in enumerate(calls)]
    assert moves_of(events) == [
        (0, "", "release"),
        (1, "Back up to a joint: 10, 5, 1 cars; 25 ft", "that will do · stretch"),
        (9, "Come ahead: 1 car", ""),
    ]


@pytest.mark.long
async def test_a_served_pick_up_is_resumed_gone_back_into_replayed_and_debriefed(write, tmp_path):
    def state(run, app):
        return run.run.world.cycles, run.run.row["head_mp"], run.run.row["cars"], bar(app)

    ticket = Tickets(tmp_path).issue("Lee", str(write("light.toml", LIGHT)), exam=False)
    with ExitStack() as files:
        app = cab_of(run := brought_back(ticket, files))
        ask_for_the_first(app.session)
        obey_the_calls(run, app, lambda: "TO A JOINT" in bar(app))
        drive(run, 1)
        shoving = state(run, app)
        obey_the_calls(run, app, lambda: run.run.row["cars"] == 5 and "THREE-STEP" in bar(app))
        drive(run, 0.5)
        coupled = state(run, app)
        run.leave(for_good=False)
    with ExitStack() as files:
        app = cab_of(run := brought_back(ticket, files))
        assert state(run, app) == coupled
        run.go_on()
        run.go_back(shoving[0] / 20)
        await run.catch_up()
        assert state(run, app) == shoving and "JOINT" in shoving[-1]
        obey_the_calls(run, app)
        assert run.run.row["cars"] == 2 and "is due" in app.session.words().radio
        assert "which is due" in next(iter(app.session.calls()["switching"].values()))
        assert "1. Pick up 2 cars of cut C1: done." in app.session.papers().text
        run.leave(for_good=True)
    debrief = debrief_of(ticket.recording)
    couplings, page = couplings_of(debrief.events), debrief_page([debrief])
    assert len(couplings) == 1 and 0 < couplings[0].mph < 4
    assert f"{couplings[0].mph} mph</td>" in page and "Radio: Back up" not in page
    assert "at the start; 2 cars" in page and verify(debrief.recording)[2:] == ("whole", None)
    replay = ReplaySession(debrief)
    for cycles, _, cars, shown in coupled, shoving:
        replay.seek(cycles / 20 - replay.now_s)
        assert replay.feel().cars == cars and replay.words().call.words.upper() in shown
    eyes_ft = []
    for fiftieths in range(-25, 25):  # the eye leaps to the new rear, and does not slide there
        replay.seek(couplings[0].t_s + fiftieths / 50 - replay.now_s)
        eyes_ft.append((replay.scene().head_mp - 2.9) * 5280)
    assert {round(each, -2) for each in eyes_ft} == {0, 300}


@pytest.mark.parametrize(
    ("name", "ahead_ft", "shown"),
    [("back", -120, "2.4 cars run since"), ("back", 120, "2.4 cars wrong way"), ("ahead", -1, "0.0 cars run since")],
)  # fmt: skip
def test_a_move_the_wrong_way_is_not_counted_as_run(name, ahead_ft, shown):
    assert shown in ground_call(Direction(Call(name, 10), 0, False), ahead_ft)

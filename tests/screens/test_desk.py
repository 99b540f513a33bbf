from contextlib import AsyncExitStack

import pytest

from hil.files.scenario.loading import load_scenario
from hil.run.run import virtual_run
from hil.training.classroom import call, roll_call
from hil.training.desk_line import desk_line
from hil.training.messages import Address, Order, register
from hil.training.trainee_run import Rewind, TraineeRun
from screens.cab.app import CabApp
from screens.cli.run_session import RunSession
from screens.desk.app import DeskApp

NAME = "<b>=1+1[red]"


def text_of(app):
    return "\n".join(strip.text for strip in app.screen._compositor.render_strips())


def trainee_run_for(lesson, trainee=NAME):
    def again():
        return virtual_run(load_scenario(lesson), hands_off=True)

    return TraineeRun(again(), trainee, Rewind(lambda: None, again))


def drive(trainee_run, seconds):
    for _ in range(round(seconds * 20)):
        trainee_run.cycle()


async def test_going_back_comes_to_exactly_the_same_place_and_forgets_what_came_after():
    trainee_run = trainee_run_for("04-service-stop")
    session = RunSession(trainee_run)
    session.set(automatic="minimum")
    drive(trainee_run, 4)
    session.hold("bail", 3)
    drive(trainee_run, 5.5)
    then = trainee_run.run.row
    session.set(automatic="full_service")
    drive(trainee_run, 10)
    assert trainee_run.examiner.findings
    trainee_run.go_back(10)
    await trainee_run.catch_up()
    assert trainee_run.run.row == then and trainee_run.pacer.paused
    assert session.controls.automatic == "minimum" and not trainee_run.examiner.findings


async def test_the_desk_sees_each_train_and_its_orders_reach_only_the_chosen_one():
    trainee_runs, app = (
        [trainee_run_for("04-service-stop", name) for name in (NAME, "Ann")],
        DeskApp(),
    )
    async with AsyncExitStack() as stack:
        for each in trainee_runs:
            await stack.enter_async_context(desk_line(each))
        pilot = await stack.enter_async_context(app.run_test(size=(100, 50)))
        await app.call_the_roll()
        await pilot.pause()
        assert NAME in text_of(app) and "Ann" in text_of(app) and "head 90, rear 90" in text_of(app)
        chosen, other = sorted(trainee_runs, key=lambda each: text_of(app).index(each.trainee))
        await pilot.press("f", "down", "enter", "enter", "p", "b", "enter", "enter")
        await pilot.press("colon", "x", "enter")
        assert "is not valid TOML" in [*app._notifications][-1].message
        for each in trainee_runs:
            drive(each, 4)
        await app.call_the_roll()
        await pilot.pause()
        assert "Fault: hose_parted (car 12)" in text_of(app) and chosen.pacer.paused
        assert "The desk paused the run" in text_of(app)
        assert "▒▒" in text_of(app) and "E8 stop" in text_of(app) and "──▶──" in text_of(app)
        await pilot.press("escape", "question_mark")
        assert "the milepost of the head end" in text_of(app)
        assert (chosen.run.row["emergency"], other.run.row["emergency"]) == (1, 0)
        assert [each.mph for each in chosen.run.world.railroad.bulletins.values()] == [20]
    assert await roll_call() == {}


async def test_a_cab_ignores_whoever_lacks_its_secret(write):
    trainee_run = trainee_run_for("01-first-start")
    async with desk_line(trainee_run):
        (card,) = register().iterdir()
        forged = Address.model_validate_json(card.read_text()).model_copy(update={"secret": "x"})
        assert (
            await call(write("forged.json", forged.model_dump_json()), Order(paused=True)) is None
        )
        assert not trainee_run.pacer.paused and card.stat().st_mode & 0o077 == 0
        assert "not past that moment" in (await call(card, Order(back_to_s=99))).refusal


@pytest.mark.parametrize("exam", [False, True])
async def test_a_lesson_is_briefed_coached_unless_it_is_an_exam_and_marked(exam):
    trainee_run = trainee_run_for("14-tying-down")
    app = CabApp(RunSession(trainee_run, exam))

    async def after(seconds, *keys):
        await pilot.press(*keys)
        trainee_run.pacer.paused = True
        drive(trainee_run, seconds)
        app.redraw()
        await pilot.pause()
        return text_of(app)

    async with app.run_test() as pilot:
        assert "leak" in await after(0) and NAME in text_of(app)
        assert ("Go to full service" in await after(1, "enter")) != exam
        assert ("CSX 5554 D" in await after(1, "a")) != exam
        result = await after(2, "t", *["down"] * 6, "enter")
        assert "FAILED: 0 of 100" in result and "CSX 5554 D" in result

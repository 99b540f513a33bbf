import pytest

from hil.files.library import built_ins
from hil.files.scenario.loading import load_scenario, typed_step
from hil.run.run import virtual_run
from hil.training.trainee_run import Rewind, TraineeRun
from screens.cab.app import CabApp
from screens.cli.run_session import RunSession


def taking(lesson):
    def again():
        return virtual_run(load_scenario(lesson), hands_off=True)

    return TraineeRun(again(), "Lee", Rewind(lambda: None, again))


def drive(trainee_run, seconds):
    for _ in range(round(seconds * 20)):
        trainee_run.cycle()


@pytest.mark.parametrize("exam", [False, True])
async def test_a_lost_lesson_says_so_and_goes_back_unless_it_is_an_exam(exam):
    session = RunSession(trainee_run := taking("04-service-stop"), exam)
    drive(trainee_run, 35)
    assert session.words().lost == ""
    session.set(automatic="emergency")
    drive(trainee_run, 2)
    lost = session.words().lost
    session.go_back()
    if exam:
        assert lost == "" and not trainee_run.going_back
        return
    assert "can no longer be passed" in lost and "Press z" in lost
    assert trainee_run.run.script.advice and session.words().advice == ""
    await trainee_run.catch_up()
    assert trainee_run.run.world.now_s == pytest.approx(5.5, abs=1)
    assert session.words().lost == "" and session.controls.automatic == "release"
    assert "Coast to MP 7.2" in session.words().advice


@pytest.mark.long
@pytest.mark.parametrize("size", [(80, 24), (100, 30), (130, 42), (160, 50)], ids=str)
async def test_no_prompt_is_cut_off_beside_the_radio_nor_is_the_word_that_it_is_lost(size):
    said = {step.say for name in built_ins("lessons") for step in load_scenario(name).file.step}
    trainee_run = taking("04-service-stop")
    app = CabApp(session := RunSession(trainee_run))
    drive(trainee_run, 2)  # past the briefing
    session.pacer.paused = True

    async def shown():
        for _ in range(2):
            app.redraw()
            await pilot.pause()
        region = app.query_one("Prompt").region
        rows = app.screen._compositor.render_strips()[region.y : region.bottom]
        return " ".join(" ".join(e.text[region.x : region.right] for e in rows).split())

    async with app.run_test(size=size) as pilot:
        for prompt in [*sorted(said - {None}, key=len)[-3:], "word " * 55 + "end"]:
            step = typed_step(f'say = "{prompt}", radio = "Hello"', trainee_run.run.world.scenario)
            trainee_run.run.script.do(step)
            assert prompt in await shown()
        session.set(automatic="emergency")
        drive(trainee_run, 2)
        assert session.words().lost and session.words().lost in await shown()
        assert "word" not in await shown()

"""The radio, from the cab's menu and from the desk."""

import pytest

from hil.files.scenario.loading import load_scenario
from hil.run.run import virtual_run
from hil.training.actions import Transmit
from hil.training.desk_line import obey
from hil.training.messages import Order
from hil.training.trainee_run import Rewind, TraineeRun
from screens.cab.app import CabApp
from screens.cli.run_session import RunSession
from screens.desk import radio_part

DIRECTIVE = 'directive = { bulletin = { id = "[b]:1", from_mp = 7, to_mp = 8, mph = 10 } }'


def cab():
    def again():
        return virtual_run(load_scenario("ptc-19-work-zone"), hands_off=True)

    return TraineeRun(again(), "Pat", Rewind(lambda: None, again))


def drive(trainee_run, seconds):
    for _ in range(seconds * 20):
        trainee_run.cycle()


def calls(trainee_run):
    return [each for each in trainee_run.run.events if each.kind == "call"]


@pytest.mark.long
async def test_the_menu_opens_at_the_dispatcher_while_a_directive_waits_and_f_is_the_foreman():
    trainee_run = cab()
    session = RunSession(trainee_run)
    assert next(iter(session.calls())) == "ground crew"
    obey(trainee_run, Order(step=DIRECTIVE))
    drive(trainee_run, 2)
    trainee_run.set_pace(True, 1)
    async with CabApp(session).run_test(size=(80, 24)) as pilot:
        await pilot.press("t", "enter", "t", "f", "enter")
    drive(trainee_run, 1)
    said = " ".join(each.text for each in calls(trainee_run))
    assert "ready to copy." in said and "to foreman" in said


async def test_the_desk_takes_the_foreman_s_part_and_going_back_says_it_all_again():
    trainee_run = cab()
    assert "no call awaits" in obey(trainee_run, Order(step=radio_part.GRANT)).refusal
    choices = radio_part.menu(obey(trainee_run, Order()))
    obey(trainee_run, Order(step=next(each for each in choices if "foreman" in each)))
    drive(trainee_run, 1)
    trainee_run.act(Transmit("work_zone"))
    drive(trainee_run, 10)
    status = obey(trainee_run, Order())
    assert status.by_hand == ["foreman"] and len(status.unanswered) == len(calls(trainee_run)) == 1
    obey(trainee_run, Order(step=radio_part.in_words("grant", 'Come "on" by.')))
    drive(trainee_run, 2)
    before = calls(trainee_run)
    assert before[-1].text == 'Foreman: Come "on" by.'
    assert ("work_zone", "WZ 1") in trainee_run.examiner.trip.permissions.granted
    trainee_run.go_back(12.5)
    await trainee_run.catch_up()
    assert calls(trainee_run) == before


@pytest.mark.long
@pytest.mark.parametrize("menu", ["t", "y", "m"])
async def test_the_emergency_brake_works_under_a_menu(menu):
    trainee_run = cab()
    session = RunSession(trainee_run)
    trainee_run.set_pace(True, 1)
    async with CabApp(session).run_test(size=(80, 24)) as pilot:
        await pilot.press(menu, "!")
        assert len(pilot.app.screen_stack) == 2
    drive(trainee_run, 1)
    assert session.controls.automatic == "emergency"


@pytest.mark.long
async def test_the_menu_of_aspects_keeps_to_the_lower_right_of_a_small_cab():
    async with CabApp(RunSession(cab())).run_test(size=(80, 24)) as pilot:
        await pilot.press("y")
        region = pilot.app.screen.query_one(".sheet").region
    assert region.x >= 40 and region.y >= 12

"""A run that is brought back from its journal is the run that there would have been."""

import random
from contextlib import ExitStack

import pytest

from hal.files.bad_input import BadInput
from hil.recording.debrief import debrief_of
from hil.recording.recording import Recording
from hil.recording.verification import verify
from hil.training.actions import Move
from hil.training.desk_line import obey
from hil.training.journal import Journal
from hil.training.messages import Order
from screens.cli.run_session import RunSession
from screens.cli.served_cab import brought_back
from screens.web.tickets import Tickets

LESSON = """format = 1
territory = "school"
consist = "local"
duration_s = 60
[lesson]
[start]
milepost = 7.0
speed_mph = 30
"""


@pytest.fixture
def ticket(tmp_path, write):
    return Tickets(tmp_path).issue("Lee", str(write("lesson.toml", LESSON)), exam=False)


def drive(run, seconds):
    for _ in range(round(seconds * 20)):
        run.cycle()


def state_of(run):
    world = run.run.world
    return world.cycles, world.train.head_mp, world.stand.controls, world.railroad.bulletins


def texts(ticket, kind):
    return [each.text for each in debrief_of(ticket.recording).events if each.kind == kind]


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.long) for n in range(1, 9))]
)
async def test_whatever_was_done_it_comes_back_to_the_same_place_with_one_recording(seed, ticket):
    draw, before = random.Random(seed), None
    for _ in range(3):
        with ExitStack() as files:
            run = brought_back(ticket, files)
            assert before in (None, state_of(run))
            run.go_on()
            session = RunSession(run)
            for _ in range(4):
                draw.choice(
                    [
                        lambda s: s.set(automatic=draw.choice(["minimum", 9, "release"])),
                        lambda s: s.set(independent=draw.random()),
                        lambda s: s.hold("horn", 2),
                        lambda s: s.press(draw.choice(["alerter", "soft_1"])),
                        lambda s: s.ask("inspect"),
                    ]
                )(session)
                drive(run, draw.uniform(0, 1.5))
            obey(run, Order(step='bulletin = { id = "B", from_mp = 11, to_mp = 12, mph = 20 }'))
            if draw.random() < 0.5:
                obey(run, Order(back_to_s=draw.choice([0, run.run.world.now_s / 2])))
                await run.catch_up()
                session.set(throttle=1)
            run.leave(for_good=False)
            before = state_of(run)
        assert not ticket.ended and not debrief_of(ticket.recording).finished
    assert verify(Recording(ticket.recording))[2:] == ("whole", None)


def test_a_killed_run_loses_under_a_second_waits_and_ends_finished(ticket, write, stack):
    write("lesson.toml", LESSON.replace("60", "8"))
    killed = brought_back(ticket, stack)
    killed.hold("horn", 3)
    drive(killed, 2.3)
    with ticket.path.with_suffix(".jsonl").open("ab") as journal:
        journal.write(b'{"cycle":5')
    run = brought_back(ticket, stack)
    drive(run, 5)
    assert run.waiting and 0 <= killed.run.world.now_s - run.run.world.now_s <= 0.5
    assert run.run.world.stand.controls.horn
    run.go_on()
    drive(run, 9)
    assert ticket.ended and not run.run.world.stand.controls.horn
    assert debrief_of(ticket.recording).finished and len(texts(ticket, "interruption")) == 1
    assert verify(Recording(ticket.recording))[2:] == ("whole", None)


def test_a_run_whose_lesson_has_changed_is_refused_and_keeps_its_recording(ticket, write, stack):
    brought_back(ticket, stack).leave(for_good=False)
    kept = ticket.recording.read_bytes()
    write("lesson.toml", LESSON.replace("30", "31"))
    with pytest.raises(BadInput, match="cannot be brought back"):
        brought_back(ticket, stack)
    assert ticket.recording.read_bytes() == kept


async def test_the_desk_is_heard_as_on_the_road_and_all_it_does_is_recorded(ticket, stack):
    run = brought_back(ticket, stack)
    session = RunSession(run)

    def sent(step):
        assert not obey(run, Order(step=step)).refusal
        drive(run, 2.5)
        return session.words().radio, session.view().page.prompt

    drive(run, 3)
    obey(run, Order(back_to_s=3))
    await run.catch_up()
    obey(run, Order(paused=False))
    assert sent('signal = { id = "E8", aspect = "approach" }') == ("", "")
    assert sent('bulletin = { id = "B7", from_mp = 11, to_mp = 12, mph = 20 }') == (
        "Dispatcher: Bulletin B7: slow order, 20 mph, MP 11 to MP 12.",
        "NEW BULLETIN B7: 20 MPH MP 11 TO 12",
    )
    assert sent('void = "B7"') == ("Dispatcher: Bulletin B7 is void.", "BULLETIN B7 IS VOID")
    radio, prompt = sent("authority = { from_mp = 5, to_mp = 14 }")
    assert "MP 5 to MP 14" in radio and prompt == "NEW AUTHORITY MP 5 TO 14"
    obey(run, Order(paused=True))
    run.leave(for_good=False)
    did = [each.split()[2].strip(":") for each in texts(ticket, "desk")]
    assert did == ["took", "let", "sent", "sent", "sent", "sent", "paused"]
    assert brought_back(ticket, stack).pacer.paused


def test_in_an_exam_only_the_briefing_and_the_desk_stop_the_clock(ticket, stack):
    run = brought_back(ticket, stack)
    session = RunSession(run, exam=True)
    session.set_pace(True, 1)
    assert run.pacer.paused
    session.set_pace(False, 4)
    drive(run, 0.1)
    session.set_pace(True, 2)
    assert (run.pacer.paused, run.pacer.compression) == (False, 1)
    assert "no pause or fast time" in session.words().advice
    obey(run, Order(paused=True))
    session.set_pace(False, 1)
    assert run.pacer.paused


def test_a_journal_cut_anywhere_keeps_its_whole_lines_and_a_damaged_one_is_named(tmp_path):
    journal = Journal(path := tmp_path / "run.jsonl")
    journal.begin()
    for cycle in range(3):
        journal.add(cycle, Move({"throttle": cycle}))
    whole, entries = path.read_bytes(), journal.entries()
    for length in range(len(whole)):
        path.write_bytes(whole[:length])
        assert journal.entries() == entries[: max(whole[:length].count(b"\n") - 1, 0)]
    for spoilt, cause in (b"\xff\n", "damaged at line 5"), (b'{"cycle":"x"}\n', "line 5"):
        path.write_bytes(whole + spoilt)
        with pytest.raises(BadInput, match=cause):
            journal.entries()
    path.write_bytes(whole.replace(b'"format":1', b'"format":2'))
    with pytest.raises(BadInput, match="newer format"):
        journal.entries()

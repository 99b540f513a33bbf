"""`headend cab`."""

import asyncio
from contextlib import AsyncExitStack, ExitStack
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from hal.files.bad_input import BadInput
from hal.files.toml_model import printable
from hal.rig_file import RigFile, load_rig
from screens.cli.output import console
from screens.cli.records import Records, opened, set_aside, writing
from screens.cli.terminal import in_a_browser, need_a_terminal, show
from screens.cli.warm_up import warm_up

if TYPE_CHECKING:
    from hil.files.scenario.loading import Scenario
    from hil.training.trainee_run import TraineeRun


class Seat(NamedTuple):
    """Who is at the controls, and how."""

    drive: bool = False
    watch: bool = False
    mistake: bool = False
    exam: bool = False
    trainee: str = ""
    mute: bool = False


def open_cab(name: str | None, rig_path: Path | None, seat: Seat, records: Records) -> None:
    from hil.training.messages import LONGEST_NAME
    from screens.cli.scenario_choice import chosen

    if len(seat.trainee) > LONGEST_NAME:
        raise BadInput(f"the name is over the limit of {LONGEST_NAME} characters", "Shorten it.")
    rig = load_rig(rig_path) if rig_path else None
    scenario = chosen(name, seat.mistake) if name else None
    need_a_terminal("the cab", "Use `headend run` to run without one.")
    warm_up()
    if scenario is None:
        from screens.cab.chooser import Chooser
        from screens.cli.catalogue import scenario_shelves

        if (choice := Chooser(scenario_shelves()).run()) is None:
            return
        scenario = chosen(choice[0], seat.mistake)
        seat = seat._replace(drive=choice[1], watch=not choice[1])
    in_a_lesson = scenario.file.lesson is not None and not seat.watch
    seat = seat._replace(drive=(seat.drive or in_a_lesson) and not seat.mistake)
    records = records._replace(trainee=printable(seat.trainee).replace("\n", " "))
    with writing(*records.paths):
        trainee_run, finished = asyncio.run(_ride(scenario, rig, seat, records))
    if (seat.drive or scenario.file.lesson) and not in_a_browser():
        from screens.debrief.text import findings_text

        heading = "" if finished else "UNFINISHED: the lesson was left before its end"
        certificates = (each.text for each in trainee_run.run.certificates)
        text = findings_text(trainee_run.verdict, certificates, heading)
        console().print(text, soft_wrap=True)


async def _ride(
    scenario: "Scenario", rig: RigFile | None, seat: Seat, records: Records
) -> tuple["TraineeRun", bool]:
    """Returns also whether it was finished: a lesson is not, if it is quit before its end."""
    from hil.run.live import live_run
    from hil.run.run import Run, virtual_run
    from hil.training.desk_line import desk_line
    from hil.training.trainee_run import Rewind, TraineeRun
    from screens.cab.app import CabApp
    from screens.cli.run_session import RunSession
    from screens.sound.cab_sound import CabSound
    from screens.sound.player import Player
    from screens.sound.world_causes import Ear

    def in_memory() -> Run:
        return virtual_run(scenario, *files.enter_context(opened(records)), hands_off=seat.drive)

    async with AsyncExitStack() as stack:
        files = stack.enter_context(ExitStack())
        if rig is None:
            run = in_memory()
        else:
            observers = files.enter_context(opened(records))
            opening = live_run(
                scenario, rig, *observers, hands_off=seat.drive, tell=console().print
            )
            run = await stack.enter_async_context(opening)
        rewind = None if rig and rig.outside else Rewind(partial(set_aside, records), in_memory)
        trainee_run = TraineeRun(run, records.trainee, rewind)
        stack.callback(lambda: trainee_run.run.close())
        await stack.enter_async_context(desk_line(trainee_run))
        app = CabApp(RunSession(trainee_run, seat.exam))
        app.sound = CabSound(partial(Ear().hear_while_running, trainee_run), Player(), seat.mute)
        await show(app)
        return trainee_run, trainee_run.run.over or scenario.file.lesson is None

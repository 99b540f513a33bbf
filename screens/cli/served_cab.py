"""The process that `headend serve` starts for a ticket, each time that a browser opens it."""

import asyncio
import sys
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path

from filelock import FileLock, Timeout

from hal.files.bad_input import BadInput
from hil.files.scenario.loading import load_scenario
from hil.recording.recorder import Recorder
from hil.run.run import Run, virtual_run
from hil.training.desk_line import desk_line, obey
from hil.training.lasting_run import LastingRun
from hil.training.messages import Order
from hil.training.trainee_run import Rewind
from screens.cli.records import Records, set_aside, writing
from screens.cli.run_session import RunSession
from screens.cli.terminal import show
from screens.cli.warm_up import warm_up
from screens.sound.world_causes import Ear
from screens.web.cab_app import ServedCabApp
from screens.web.lifeline import LEAVES_WITHIN_S, Lifeline
from screens.web.tickets import Ticket


def brought_back(ticket: Ticket, files: ExitStack) -> LastingRun:
    """The recording is made again from the start. The old one stays until the new has caught up."""
    scenario, draft = load_scenario(ticket.lesson), ticket.path.with_suffix(".draft")

    def recorded_in(path: Path) -> Run:
        file = files.enter_context(path.open("wb"))
        file.raw.name = str(ticket.recording)  # type: ignore[attr-defined]  # for checkpoints
        return virtual_run(scenario, Recorder(file, ticket.trainee), hands_off=True)

    keep_the_attempt = partial(set_aside, Records(ticket.recording))
    rewind = Rewind(keep_the_attempt, partial(recorded_in, ticket.recording))
    try:
        run = LastingRun(recorded_in(draft), ticket.trainee, rewind, ticket.journal)
        draft.replace(ticket.recording)
    finally:
        draft.unlink(missing_ok=True)
    return run


def _keep_the_status(ticket: Ticket, run: LastingRun) -> None:
    with suppress(OSError):  # the run matters more than the desk's line for it
        ticket.last_status.write_text(obey(run, Order()).model_dump_json(), encoding="utf-8")


async def _ride(ticket: Ticket, lifeline: Lifeline) -> None:
    with ExitStack() as files:
        run = brought_back(ticket, files)
        app = ServedCabApp(RunSession(run, ticket.exam), run, lifeline, ticket.exam)
        hear = partial(Ear().hear_while_running, run)
        app.play_in_the_browser(hear, ticket.path.with_suffix(".muted"))
        try:
            _keep_the_status(ticket, run)
            async with desk_line(run):
                await show(app)
        finally:
            _keep_the_status(ticket, run)
            run.leave(for_good=app.was_quit)


def _open(ticket: Ticket, lifeline: Lifeline) -> None:
    warm_up()
    # The cab of a server that was killed may still be putting its files away.
    lock = FileLock(ticket.path.with_suffix(".lock"), timeout=2 * LEAVES_WITHIN_S)
    with writing(ticket.recording):
        try:
            lock.acquire()
        except Timeout:
            raise BadInput("another server has this cab open", "Close it there.") from None
        if not ticket.ended:
            asyncio.run(_ride(ticket, lifeline))


if __name__ == "__main__":
    try:
        _open(Ticket(Path(sys.argv[1])), Lifeline())
    except BadInput as error:
        print(f"headend: {error}", file=sys.stderr)
        sys.exit(2)

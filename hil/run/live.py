"""Opens a run over real links."""

import asyncio
import secrets
import time
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from itertools import count

from firmware_bridge.frames import BrakeCommand
from hal.files.bad_input import BadInput
from hal.live.watch import Watch
from hal.ports import CanPort
from hal.rig_file import RigFile
from hil.files.scenario.loading import Scenario
from hil.run.attendance import Attendance, named
from hil.run.handle_fast_path import HandleFastPath
from hil.run.observer import Observer
from hil.run.run import OPENING_EXCHANGES, Run
from hil.run.world import World

ONBOARD_WAIT_S = 120.0  # long enough to walk to its computer, and for a first start there
NEW_TRAIN_AFTER_S = 2.0  # of silence, after which an onboard takes whatever comes for another
_INSIDE_WAIT_S, _WAIT_S, _OPENING_TRIES = 0.01, 0.05, 100
_READY_WAIT_S, _QUIET_S = 4.0, 0.3
_TRIES_PER_CALL = 40


@asynccontextmanager
async def live_run(
    scenario: Scenario,
    rig: RigFile,
    *observers: Observer,
    hands_off: bool = False,
    needs_onboard: bool = True,
    tell: Callable[[str], None] = lambda words: None,
) -> AsyncIterator[Run]:
    """Time starts once the onboard has heard from everything, or has waited long enough.

    Without `needs_onboard` it waits for nothing, since the caller is there to find what is missing.
    """
    # Slow to import, and virtual time does without it.
    from hal.live.wiring import live_wiring, train_side_wiring

    opening = train_side_wiring if "onboard" in rig.outside else live_wiring
    async with opening(rig) as wiring:
        session, watch = secrets.token_hex(8), Watch(wiring.links)
        world = World(scenario, wiring, session, rig.outside, wiring.onboard, watch, wiring.gateway)
        if wiring.onboard:
            await _let_the_last_train_go(wiring.onboard.can)
        for observer in observers:
            observer.begin(world)
        attendance = Attendance(world)
        await _await_the_devices(world, attendance, rig.wait_s * needs_onboard, tell)
        if wiring.onboard:
            if needs_onboard:
                tell(f"Waiting up to {ONBOARD_WAIT_S:g} s for the onboard.")
            await _meet_the_onboard(world, needs_onboard, wiring.onboard.views is not None)
        else:
            given_up = needs_onboard and bool(attendance.missing)
            await _meet_the_devices(world, OPENING_EXCHANGES if given_up else _OPENING_TRIES)
            if "control_stand" in rig.outside:
                HandleFastPath(world.answer_handles).join(wiring)
        if wiring.onboard and (twins := wiring.twins):
            cause = f"another {twins[0]} is on the CAN bus, and our stand-in is too"
            raise BadInput(cause, "Give it outside = true in every rig but the one that runs it.")
        yield Run(world, observers, hands_off, attendance)


async def _await_the_devices(
    world: World, attendance: Attendance, wait_s: float, tell: Callable[[str], None]
) -> None:
    until_s = time.monotonic() + wait_s
    for tries in count():
        if not attendance.missing or time.monotonic() >= until_s:
            return
        world.exchange()
        if tries % _TRIES_PER_CALL == OPENING_EXCHANGES:
            attendance.call()
        if tries == _TRIES_PER_CALL and attendance.missing:
            tell(f"Waiting up to {wait_s:g} s for {named(attendance.missing)}.")
        await asyncio.sleep(_WAIT_S)


async def _meet_the_devices(world: World, most_tries: int) -> None:
    for tries in range(most_tries):
        world.exchange()
        if world.view().ready and tries >= OPENING_EXCHANGES:
            return
        await asyncio.sleep(_WAIT_S if world.outside else _INSIDE_WAIT_S)


async def _let_the_last_train_go(can: CanPort) -> None:
    """Keep silent until an onboard that is still running has had time to start afresh."""
    for _ in range(round((NEW_TRAIN_AFTER_S + 1) / _QUIET_S)):
        await asyncio.sleep(_QUIET_S)
        if BrakeCommand.ID not in dict(can.receive()):
            return


async def _meet_the_onboard(world: World, needed: bool, may_show_a_view: bool) -> None:
    assert world.relay is not None
    for _ in range(round((ONBOARD_WAIT_S if needed else _READY_WAIT_S) / _WAIT_S)):
        world.exchange()
        await asyncio.sleep(_WAIT_S)
        if world.relay.commanded:
            break
    else:
        if needed:
            cause = f"no BrakeCommand came from the onboard in {ONBOARD_WAIT_S:g} s"
            raise BadInput(cause, "Start it, and check its link with `headend doctor`.")
        return
    for _ in range(round(_READY_WAIT_S / _WAIT_S) if may_show_a_view else 1):
        world.exchange()
        if world.view().ready and "state" not in world.view().unsaid:
            return
        await asyncio.sleep(_WAIT_S)

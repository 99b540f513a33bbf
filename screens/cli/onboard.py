"""`headend onboard`."""

import asyncio
from pathlib import Path

from hal.files.bad_input import BadInput
from hal.rig_file import load_rig
from hil.bench.lone_onboard import LoneOnboard, lone_onboard
from hil.files.scenario.loading import load_scenario
from onboard.process import Pacer
from screens.cli.terminal import need_a_terminal, show
from screens.cli.warm_up import warm_up_the_onboard


def run_onboard(name: str, rig_path: Path, display: bool) -> None:
    scenario, rig = load_scenario(name), load_rig(rig_path)
    if "onboard" in rig.outside:
        remedy = "That is the train's rig. The onboard's own marks the devices as outside."
        raise BadInput("puts the onboard itself outside", remedy, rig_path)
    if rig.can is None:
        remedy = "Add can = { interface = …, channel = … }."
        raise BadInput("has no CAN bus, on which the onboard meets the train", remedy, rig_path)
    if display:
        need_a_terminal("the cab", "Add --no-display to run without one.")
    warm_up_the_onboard()

    async def ride() -> None:
        async with lone_onboard(scenario, rig) as onboard:
            if display:
                from screens.cab.app import CabApp
                from screens.cli.onboard_session import OnboardSession
                from screens.cli.view_sound import sound_of_the_view

                app = CabApp(OnboardSession(onboard, scenario.file))
                app.sound = sound_of_the_view(app.session, muted=False)
                await show(app)
            else:
                await _tell_events(onboard)

    asyncio.run(ride())


async def _tell_events(onboard: LoneOnboard) -> None:
    was_waiting = False

    def cycle() -> bool:
        nonlocal was_waiting
        for event in onboard.cycle():
            print(f"{event.t_s:9.1f} s  {event.text}", flush=True)
        if onboard.waiting != was_waiting:
            was_waiting = onboard.waiting
            words = "Waiting for a train. Ctrl-C ends it." if was_waiting else "A train is heard."
            print(words, flush=True)
        return True

    await Pacer().run(cycle)

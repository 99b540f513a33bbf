"""`headend standin`."""

import asyncio
import io
import sys
from pathlib import Path
from threading import Thread
from typing import cast, get_args

from firmware_bridge.frames import Button
from hal.files.bad_input import BadInput, quoted, suggestion
from hal.live.watch import Watch
from hal.live.wiring import far_end_wiring
from hal.ports import Device, Wiring
from hal.rig_file import SERIAL_DEVICES, RigFile, load_rig
from hil.files.scenario.loading import Scenario, load_scenario, typed_step
from hil.standins.control_stand import ControlStand
from hil.standins.remote_office import RemoteOffice
from hil.standins.roster import stand_in
from hil.standins.standin import CanStandIn
from onboard.process import Pacer

_CYCLES_TO_ONE = 5  # at the onboard's own pace, a period of 100 ms would often come out as 150


def device_named(name: str) -> Device:
    known: tuple[Device, ...] = get_args(Device)
    if name not in known:
        raise BadInput(f"this cannot be done for {quoted(name)}", suggestion(name, known))
    return name


def rig_with_a_bus(path: Path) -> RigFile:
    rig = load_rig(path)
    if rig.can is None:
        raise BadInput(
            "has no CAN bus, on which the device meets the train", "Add can = { … }.", path
        )
    return rig


def run_stand_in(name: str, rig_path: Path, eot_id: int, scenario_name: str | None) -> None:
    device = device_named(name)
    rig = load_rig(rig_path) if device == "office" else rig_with_a_bus(rig_path)
    if device in SERIAL_DEVICES and not (device in rig.devices and rig.devices[device].port):
        raise BadInput(
            f"gives no port for {device}", "Give the device's own end of the line.", rig_path
        )
    if device == "office" and not (rig.mqtt and rig.mqtt.key):
        raise BadInput("gives the office no broker", "Give mqtt a host and a key.", rig_path)
    if device == "office" and scenario_name is None:
        raise BadInput("the office needs a railroad", "Give --scenario, as the train has it.")
    scenario = load_scenario(scenario_name or "first-run")

    def worker_on(wiring: Wiring) -> CanStandIn | RemoteOffice:
        if device == "office":
            return RemoteOffice(wiring, scenario)
        if device == "control_stand":
            stand = ControlStand.at_start(wiring, scenario)
            Thread(target=_obey_typing, args=(stand, scenario), daemon=True).start()
            return stand
        return stand_in(device, wiring, eot_id)

    async def serve() -> None:
        async with far_end_wiring(rig, device) as wiring:
            worker, clock = worker_on(wiring), asyncio.get_running_loop().time
            began_s, watch = clock(), Watch(wiring.links)
            print(f"Standing in for the {device}. Ctrl-C ends it.", flush=True)

            def cycle() -> bool:
                worker.step(clock() - began_s)
                events = worker.news() if isinstance(worker, RemoteOffice) else []
                for text in *watch.look(), *(each.text for each in events):
                    print(text, flush=True)
                return True

            pacer = Pacer()
            pacer.compression = _CYCLES_TO_ONE
            await pacer.run(cycle)

    asyncio.run(serve())


def _obey_typing(stand: ControlStand, scenario: Scenario) -> None:
    """Each line is a button, such as `soft_1`, or what a step would `set`: `throttle = 2`."""
    # Not sys.stdin, whose lock would be held against the interpreter as it shuts down.
    for raw in io.FileIO(0, closefd=False):
        line = raw.decode(errors="replace").strip()
        try:
            if line in get_args(Button):
                stand.press(cast("Button", line))
            elif settings := typed_step(f"set = {{ {line} }}", scenario).set:
                stand.set(**settings.given)
        except BadInput as error:
            print(f"headend: {error}", file=sys.stderr)

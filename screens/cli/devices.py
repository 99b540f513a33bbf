"""`headend standin` and `headend conformance`."""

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
from hil.bench.conformance.suite import SUITES, verdicts
from hil.files.scenario.loading import Scenario, load_scenario, typed_step
from hil.standins.control_stand import ControlStand
from hil.standins.remote_office import RemoteOffice
from hil.standins.roster import stand_in
from hil.standins.standin import CanStandIn
from onboard.process import Pacer
from screens.cli.output import console, print_json


def _device(name: str, known: tuple[Device, ...]) -> Device:
    if name not in known:
        raise BadInput(f"this cannot be done for {quoted(name)}", suggestion(name, known))
    return name


def _rig_with_a_bus(path: Path) -> RigFile:
    rig = load_rig(path)
    if rig.can is None:
        raise BadInput(
            "has no CAN bus, on which the device meets the train", "Add can = { … }.", path
        )
    return rig


def run_stand_in(name: str, rig_path: Path, eot_id: int, scenario_name: str | None) -> None:
    device = _device(name, get_args(Device))
    rig = load_rig(rig_path) if device == "office" else _rig_with_a_bus(rig_path)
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

            await Pacer().run(cycle)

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


def check_conformance(name: str, rig_path: Path | None, eot_id: int, as_json: bool) -> bool:
    device, rig = _device(name, tuple(SUITES)), _rig_with_a_bus(rig_path) if rig_path else None
    if rig and "onboard" in rig.outside:
        cause = "puts the onboard outside, and the suite plays the onboard"
        raise BadInput(cause, "Disconnect it, and leave it out of the rig.", rig_path)
    if rig and device not in rig.outside:
        raise BadInput(f"does not put {device} outside", "Give it outside = true.", rig_path)

    async def check() -> dict[str, str | None]:
        failures = {}
        async for what, failure in verdicts(device, rig, eot_id):
            failures[what] = failure
            if not as_json:
                line = f"FAILED  {what}: {failure}" if failure else f"passed  {what}"
                console().print(line, style="bold red" if failure else None, soft_wrap=True)
        return failures

    failures = asyncio.run(check())
    passed = not any(failures.values())
    if as_json:
        checks = [{"check": what, "failure": failure} for what, failure in failures.items()]
        print_json({"passed": passed, "checks": checks})
    return passed

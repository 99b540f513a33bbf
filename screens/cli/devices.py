"""`headend standin` and `headend conformance`."""

import asyncio
from pathlib import Path

from hal.files.bad_input import BadInput, quoted, suggestion
from hal.live.wiring import far_end_wiring
from hal.ports import Device
from hal.rig import SERIAL_DEVICES, Rig, load_rig
from hil.conformance.suite import SUITES, verdicts
from hil.standins.roster import SELF_CONTAINED, stand_in
from onboard.process import Pacer
from screens.cli.output import console, print_json


def _device(name: str, known: tuple[Device, ...]) -> Device:
    if name not in known:
        raise BadInput(f"this cannot be done for {quoted(name)}", suggestion(name, known))
    return name


def _rig_with_a_bus(path: Path) -> Rig:
    rig = load_rig(path)
    if rig.can is None:
        raise BadInput(
            "has no CAN bus, on which the device meets the train", "Add can = { … }.", path
        )
    return rig


def run_stand_in(name: str, rig_path: Path, eot_id: int) -> None:
    device, rig = _device(name, SELF_CONTAINED), _rig_with_a_bus(rig_path)
    if device in SERIAL_DEVICES and not (device in rig.devices and rig.devices[device].port):
        raise BadInput(
            f"gives no port for {device}", "Give the device's own end of the line.", rig_path
        )

    async def serve() -> None:
        async with far_end_wiring(rig, device) as wiring:
            worker, clock = stand_in(device, wiring, eot_id), asyncio.get_running_loop().time
            began_s = clock()
            print(f"Standing in for the {device}. Ctrl-C ends it.", flush=True)

            def cycle() -> bool:
                worker.step(clock() - began_s)
                return True

            await Pacer().run(cycle)

    asyncio.run(serve())


def check_conformance(name: str, rig_path: Path | None, eot_id: int, as_json: bool) -> bool:
    device, rig = _device(name, tuple(SUITES)), _rig_with_a_bus(rig_path) if rig_path else None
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

"""Runs one device's checks: on a rig, or with none against its stand-in."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack

from hal.live.wiring import live_wiring
from hal.memory import MemoryWiring
from hal.ports import Device, Wiring
from hal.rig_file import RigFile
from hil.bench.conformance import alerter, brake_valve, radio
from hil.bench.conformance.probe import Check, Nonconformity, Probe
from hil.standins.roster import stand_in

SUITES: dict[Device, tuple[Check, ...]] = {
    "brake_valve": brake_valve.CHECKS,
    "alerter": alerter.CHECKS,
    "htd": radio.CHECKS,
}


async def verdicts(
    device: Device, rig: RigFile | None, eot_id: int
) -> AsyncIterator[tuple[str, str | None]]:
    """Each check's name, and why it failed if it did."""
    async with AsyncExitStack() as stack:
        wiring: Wiring = (
            await stack.enter_async_context(live_wiring(rig)) if rig else MemoryWiring()
        )
        probe = Probe(wiring, None if rig else stand_in(device, wiring, eot_id), eot_id)
        for check in SUITES[device]:
            name, failure = check.__name__.replace("_s_", "'s ").replace("_", " "), None
            probe.spoil = lambda frame: frame
            try:
                await check(probe)
            except Nonconformity as error:
                failure = str(error)
            yield name, failure

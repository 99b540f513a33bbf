"""What a radio modem, with the end-of-train device behind it, must do (49 CFR 232.403, .405)."""

from firmware_bridge.eot import FrontPacket
from firmware_bridge.frames import PlantRear, PlantRearValve
from hil.bench.conformance.probe import Check, Probe


async def _answering(probe: Probe) -> PlantRear:
    probe.sending = [rear := PlantRear(88)]
    await probe.wait(1)
    probe.radio(FrontPacket(probe.eot_id))
    await probe.expect(
        "confirm a status request", 3, lambda: any(each.confirmation for each in probe.packets)
    )
    return rear


async def reports_a_change_of_2_psi(probe: Probe) -> None:
    rear = await _answering(probe)
    rear.bp_psi = 80
    await probe.expect(
        "report within 3 psi", 3, lambda: abs(probe.packets[-1].pressure_psi - 80) <= 3
    )
    probe.packets.clear()
    rear.bp_psi = 77.9
    await probe.expect("report again", 3, lambda: probe.packets)


async def ignores_another_unit_s_emergency(probe: Probe) -> None:
    await _answering(probe)
    probe.radio(FrontPacket(probe.eot_id ^ 1, emergency=True))
    await probe.insist("keep its valve shut", 2, lambda: not probe.heard(PlantRearValve).vent)


async def opens_its_valve_for_15_seconds(probe: Probe) -> None:
    await _answering(probe)
    probe.radio(FrontPacket(probe.eot_id, emergency=True))
    await probe.expect("open its valve", 1, lambda: probe.heard(PlantRearValve).vent)
    await probe.insist("keep it open", 14.5, lambda: probe.heard(PlantRearValve).vent)
    await probe.expect(
        "have confirmed", 1, lambda: any(each.confirmation for each in probe.packets)
    )


CHECKS: tuple[Check, ...] = (
    reports_a_change_of_2_psi,
    ignores_another_unit_s_emergency,
    opens_its_valve_for_15_seconds,
)

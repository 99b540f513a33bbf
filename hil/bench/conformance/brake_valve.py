"""What a brake valve must do."""

from firmware_bridge.frames import BrakeCommand, BrakeStatus, PlantAir, PlantValve, StandControls
from hal.ports import RawFrame
from hil.bench.conformance.probe import Check, Probe


async def _running(probe: Probe) -> tuple[BrakeCommand, StandControls, PlantAir]:
    """A valve that has come through a penalty to release, whatever state it was in."""
    frames = (
        BrakeCommand(90, 64, cut_in=True, penalty=True),
        StandControls(),
        PlantAir(90, 90, 0, 135),
    )
    probe.sending = list(frames)
    await probe.expect(
        "clear its watchdog on a penalty command", 3, lambda: not probe.heard(BrakeStatus).watchdog
    )
    await probe.wait(0.3)
    frames[0].penalty = False
    await probe.expect("release", 1, lambda: probe.heard(PlantValve) == PlantValve(90, cut_in=True))
    return frames


def _penalised(probe: Probe) -> bool:
    return probe.heard(PlantValve).er_psi <= 64 and probe.heard(BrakeStatus).penalty


async def reports_its_gauges(probe: Probe) -> None:
    *_, air = await _running(probe)
    air.bp_psi, air.bc_psi, air.flow_cfm, air.venting = 81.5, 20.1, 60, True
    wanted = BrakeStatus(90, 81.5, 20.1, 135, 60, emergency=True)
    await probe.expect("report the pressures", 1, lambda: probe.heard(BrakeStatus) == wanted)
    await probe.insist("repeat its status", 1, lambda: probe.heard(BrakeStatus))


async def follows_its_commands(probe: Probe) -> None:
    command, *_ = await _running(probe)
    command.er_psi, command.independent_psi, command.bail = 78, 36, True
    await probe.expect(
        "follow", 1, lambda: probe.heard(PlantValve) == PlantValve(78, 36, True, True)
    )
    command.penalty, command.cut_in = True, False
    await probe.expect(
        "apply a penalty though cut out",
        1,
        lambda: _penalised(probe) and probe.heard(PlantValve).cut_in,
    )
    command.emergency = True
    await probe.expect("vent the pipe", 1, lambda: probe.heard(PlantValve).vent)


async def applies_a_penalty_without_a_heartbeat(probe: Probe) -> None:
    command, *_ = await _running(probe)
    probe.sending.remove(command)
    await probe.expect("apply a penalty", 1, lambda: _penalised(probe))
    probe.sending.append(command)
    await probe.insist("hold it until an onboard takes it over", 1, lambda: _penalised(probe))


async def refuses_a_wrong_checksum(probe: Probe) -> None:
    def spoil(frame: RawFrame) -> RawFrame:
        return (
            (frame[0], frame[1][:7] + bytes([frame[1][7] ^ 1]))
            if frame[0] == BrakeCommand.ID
            else frame
        )

    await _running(probe)
    probe.spoil = spoil
    await probe.expect("apply a penalty", 1, lambda: _penalised(probe))


async def refuses_a_frozen_counter(probe: Probe) -> None:
    await _running(probe)
    first: dict[int, RawFrame] = {}
    probe.spoil = lambda frame: first.setdefault(frame[0], frame)
    await probe.expect("apply a penalty", 1.2, lambda: _penalised(probe))


async def obeys_the_emergency_handle_with_no_onboard(probe: Probe) -> None:
    command, stand, _ = await _running(probe)
    probe.sending.remove(command)
    await probe.wait(0.8)
    stand.automatic = "emergency"
    await probe.expect("vent the pipe", 0.5, lambda: probe.heard(PlantValve).vent)
    stand.automatic = "release"
    await probe.insist("keep it vented", 0.5, lambda: probe.heard(PlantValve).vent)


CHECKS: tuple[Check, ...] = (
    reports_its_gauges,
    follows_its_commands,
    applies_a_penalty_without_a_heartbeat,
    refuses_a_wrong_checksum,
    refuses_a_frozen_counter,
    obeys_the_emergency_handle_with_no_onboard,
)

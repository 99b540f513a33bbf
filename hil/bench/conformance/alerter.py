"""What an alerter must do."""

from firmware_bridge.frames import AlerterCommand, AlerterStatus
from hil.bench.conformance.probe import Check, Probe


async def _shows(probe: Probe, lamp: bool, sounder: bool, within_s: float) -> None:
    def shown() -> bool:
        return (probe.heard(AlerterStatus).lamp, probe.heard(AlerterStatus).sounder) == (
            lamp,
            sounder,
        )

    await probe.expect(f"have lamp {lamp:d} and sounder {sounder:d}", within_s, shown)


async def follows_its_commands(probe: Probe) -> None:
    for lamp, sounder in (False, False), (True, False), (False, True), (False, False):
        probe.sending = [AlerterCommand(lamp, sounder)]
        await _shows(probe, lamp, sounder, 2)


async def counts_no_press_by_itself(probe: Probe) -> None:
    probe.sending = [AlerterCommand(True, True)]
    await _shows(probe, True, True, 2)
    presses = probe.heard(AlerterStatus).presses
    await probe.insist(
        "report the same count", 1.5, lambda: probe.heard(AlerterStatus).presses == presses
    )


async def alarms_when_its_commands_are_corrupt(probe: Probe) -> None:
    probe.sending = [AlerterCommand()]
    await _shows(probe, False, False, 2)
    probe.spoil = lambda frame: (frame[0], frame[1][:7] + bytes([frame[1][7] ^ 1]))
    await _shows(probe, True, True, 2)


CHECKS: tuple[Check, ...] = (
    follows_its_commands,
    counts_no_press_by_itself,
    alarms_when_its_commands_are_corrupt,
)

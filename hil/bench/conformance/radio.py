"""The checks of a radio modem, with the end-of-train device behind it."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import NamedTuple

from firmware_bridge.eot import FrontPacket, RearPacket
from firmware_bridge.frames import PlantRear, PlantRearValve
from firmware_bridge.lines import LineCutter
from firmware_bridge.modem import ModemReader, modem_line
from hil.bench.conformance import requirements as r
from hil.bench.conformance import sending
from hil.bench.conformance.check import Check
from hil.bench.conformance.probe import Probe, told
from hil.bench.conformance.signals import Signals, Want
from hil.bench.conformance.spoilt import FLAWS, noise

_ADDRESS_BITS = 17
_QUIET_S = 0.7  # longer than a packet is on the air
_OVERTIME_S = 3.0
_LINE_S = 0.1  # a line takes 40 ms at 4,800 baud


class Report(NamedTuple):
    at_s: float
    packet: RearPacket


def _lines(probe: Probe) -> list[tuple[float, bytes]]:
    cutter = LineCutter()
    return [(at_s, line) for at_s, chunk in probe.chunks for line in cutter.feed(chunk)]


def _packet(line: bytes) -> RearPacket | None:
    packets = ModemReader().feed(line + b"\n")
    return next((each for each in packets if isinstance(each, RearPacket)), None)


class Radio:
    def __init__(self, probe: Probe) -> None:
        self.probe, self.signals, self.address = probe, Signals(probe), probe.setup.eot_id
        self.rear = PlantRear(88)
        self._cutter, self._read = LineCutter(), 0
        self._reports: list[Report] = []

    def reports(self, since_s: float) -> list[Report]:
        new, self._read = self.probe.chunks[self._read :], len(self.probe.chunks)
        for at_s, chunk in new:
            packets = filter(None, map(_packet, self._cutter.feed(chunk)))
            self._reports += [Report(at_s, p) for p in packets if p.address == self.address]
        return [each for each in self._reports if each.at_s > since_s]

    async def begin(self) -> None:
        probe = self.probe
        probe.put(self.rear)
        await probe.meet(PlantRearValve)
        last = probe.heard[PlantRearValve]
        await probe.until(lambda: not (last[-1].frame and last[-1].frame.vent), r.E8.within_s)
        await probe.wait(_QUIET_S)
        self.signals.forget()

    async def stays(self, rule: r.Requirement, sent: str, for_s: float, vent: bool = False) -> None:
        await self.signals.expect(sent, [Want(rule, PlantRearValve, "vent", vent)], for_s)

    async def reported(
        self,
        rule: r.Requirement,
        since_s: float,
        sent: str,
        expected: str,
        fits: Callable[[RearPacket], object] = lambda packet: True,
    ) -> RearPacket:
        def found() -> list[Report]:
            return [each for each in self.reports(since_s) if fits(each.packet)]

        await self.probe.until(found, since_s + rule.within_s + _OVERTIME_S - self.probe.now_s)
        at_s = found()[0].at_s if found() else None
        self.probe.judge_time(rule, since_s, at_s, sent, f"{expected} from unit {self.address}")
        return found()[0].packet

    async def ask(self, rule: r.Requirement = r.E1, after: str = "") -> RearPacket:
        since_s = self.probe.now_s
        self.probe.write(line := modem_line(FrontPacket(self.address)))
        sent = f"{after}a status request, {line.decode().strip()}"
        return await self.reported(rule, since_s, sent, "a confirmation", lambda p: p.confirmation)

    async def sense(self, rear: PlantRear) -> float:
        self.rear = rear
        self.probe.put(rear)
        return self.probe.now_s

    async def ignores(
        self, rule: r.Requirement, what: str, lines: list[bytes], vent: bool = False
    ) -> None:
        since_s, what = self.probe.now_s, "an emergency, and then " * vent + what
        for line in lines:
            self.probe.write(line)
            await self.stays(rule, f"{what}, {line.strip()!r}", _LINE_S, vent)
        await self.stays(rule, what, r.E1.within_s, vent)
        count = sum(each.packet.confirmation for each in self.reports(since_s))
        self.probe.judge(rule, not count, what, "no confirmation", f"{count} of them")


async def keeps_its_valve_shut(probe: Probe) -> None:
    radio = Radio(probe)
    radio.signals.assume([Want(r.E12, PlantRearValve, "vent", False)])
    probe.put(radio.rear)
    await probe.meet(PlantRearValve)
    await radio.stays(r.E12, told(radio.rear), 1)
    probe.write(modem_line(FrontPacket(radio.address)))
    await radio.stays(r.E12, "a status request", 1.5)
    for rear in PlantRear(0, True), PlantRear(88):
        await radio.sense(rear)
        await radio.stays(r.E12, told(rear), 1.2)
    probe.stop(PlantRear)
    await radio.stays(r.E12, "no more PlantRear", 4)


async def confirms_a_status_request(probe: Probe) -> None:
    await (radio := Radio(probe)).begin()
    for _ in range(3):
        await radio.ask()
        await probe.wait(_QUIET_S)
    await probe.wait(r.E1.within_s - _QUIET_S)
    since_s = await radio.sense(PlantRear(70))
    await probe.until(lambda: radio.reports(since_s), r.E4.within_s)
    count = sum(each.packet.confirmation for each in radio.reports(since_s))
    probe.judge(r.E1, not count, "no request, but a new pressure", "no confirmation", f"{count}")


async def reports_the_pressure(probe: Probe) -> None:
    await (radio := Radio(probe)).begin()
    for psi in 125, 0, 43, 106, 64, 21:
        await radio.sense(PlantRear(psi))
        await probe.wait(r.ANSWER_S)
        read = (await radio.ask()).pressure_psi
        met, expected = abs(read - psi) <= r.E3.error, f"{psi} ±{r.E3.error:g} psi"
        probe.judge(r.E3, met, f"{told(radio.rear)}, and a status request", expected, f"{read} psi")


async def reports_a_change(probe: Probe) -> None:
    await (radio := Radio(probe)).begin()
    await radio.ask()
    change_psi = r.REPORT_CHANGE_PSI + r.E4.error
    for sign, parts in (-1, 1), (-1, 1), (1, 1), (-1, 5):
        await probe.wait(_QUIET_S)
        since_s, was_psi = probe.now_s, radio.rear.bp_psi
        for part in range(1, parts + 1):
            await probe.wait(0.3 * (part > 1))
            at_s = await radio.sense(
                PlantRear(round(was_psi + sign * change_psi * part / parts, 1))
            )
        sent = f"{was_psi:g} psi, then {radio.rear.bp_psi:g} psi in {parts} step{'s' * (parts > 1)}"
        if not (parts > 1 and radio.reports(since_s)):
            await radio.reported(r.E4, at_s, sent, "a report")


async def reports_motion(probe: Probe) -> None:
    await (radio := Radio(probe)).begin()
    for moving in True, False, True, False:
        since_s = await radio.sense(PlantRear(88, moving))
        expected = f"a report with motion = {moving:d}"
        fits = (lambda p: p.motion) if moving else (lambda p: not p.motion)
        await radio.reported(r.E5, since_s, told(radio.rear), expected, fits)


async def _reads(radio: Radio, rule: r.Requirement, since_s: float, sent: str) -> None:
    """Every report since then, and the one that is now asked for, is of the last good PlantRear."""
    rear = radio.rear
    await radio.ask()
    for _, packet in radio.reports(since_s):
        met = abs(packet.pressure_psi - rear.bp_psi) <= r.E3.error and packet.motion == rear.moving
        expected = f"{rear.bp_psi:g} ±{r.E3.error:g} psi, and motion = {rear.moving:d}"
        saw = f"{packet.pressure_psi} psi, and motion = {packet.motion:d}"
        radio.probe.judge(rule, met, f"{sent}, and a status request", expected, saw)


async def refuses(probe: Probe, rule: r.Requirement) -> None:
    await (radio := Radio(probe)).begin()
    await radio.ask()
    await probe.wait(_QUIET_S)
    since_s, bad = probe.now_s, PlantRear(30, True)
    await probe.until(noise(probe, rule, bad), r.E4.within_s)
    await _reads(radio, rule, since_s, f"{told(radio.rear)}, {told(bad)} with {FLAWS[rule]}")


async def passes_over_unused_bits(probe: Probe) -> None:
    await (radio := Radio(probe)).begin()
    with probe.with_unused_bits():
        await radio.sense(PlantRear(57))
        await probe.wait(r.E4.within_s)
        await _reads(radio, r.C11, probe.now_s, told(radio.rear))


def _damaged(packet: FrontPacket) -> list[bytes]:
    word = int.from_bytes(packet.encode(), "little")
    # Too many wrong bits to be repaired, with the parity right and with it wrong.
    masks = 0x5A5A5A5A << 30, 0x1FF << 30, 0xFF << 55
    lines = [b"F%s\r\n" % (word ^ mask).to_bytes(8, "little").hex().encode() for mask in masks]
    return [*lines, modem_line(packet)[:9] + b"\r\n", b"\xff\x00F?zz\r\n"]


async def ignores_another_unit(probe: Probe) -> None:
    await (radio := Radio(probe)).begin()
    others = [radio.address ^ 1 << bit for bit in range(_ADDRESS_BITS)]
    others += [each for each in (0, 99_999, (1 << _ADDRESS_BITS) - 1) if each != radio.address]
    packets = [FrontPacket(others[0]), *(FrontPacket(each, emergency=True) for each in others)]
    await radio.ignores(r.E10, "packets for other units", list(map(modem_line, packets)))


async def ignores_a_damaged_packet(probe: Probe) -> None:
    await (radio := Radio(probe)).begin()
    lines = _damaged(FrontPacket(radio.address, emergency=True))
    await radio.ignores(r.E11, "damaged emergency commands", lines)
    await radio.ask(r.E1, "noise, and then ")


async def reports_every_minute(probe: Probe) -> None:
    await (radio := Radio(probe)).begin()
    await radio.ask()
    await probe.wait(r.E1.within_s)
    since_s = radio.reports(0)[-1].at_s
    await radio.reported(r.E6, since_s, f"{told(radio.rear)}, and no request", "a report")
    await radio.stays(r.E12, "nothing new for a minute", 0)


async def _asked_for_its_status(radio: Radio) -> str:
    await radio.ask(after="an emergency, and then ")
    return "a status request"


async def _told_again(radio: Radio) -> str:
    since_s, sent = radio.probe.now_s, "an emergency command, with its valve open already"
    radio.probe.write(modem_line(FrontPacket(radio.address, emergency=True)))
    await radio.reported(r.E9, since_s, sent, "a confirmation", lambda p: p.confirmation)
    return "another"


async def _sent_what_it_must_ignore(radio: Radio) -> str:
    others = [modem_line(FrontPacket(radio.address ^ 1, each)) for each in (False, True)]
    await radio.ignores(r.E10, "packets for another unit", others, vent=True)
    lines = [line for each in (False, True) for line in _damaged(FrontPacket(radio.address, each))]
    await radio.ignores(r.E11, "damaged packets", lines, vent=True)
    return "packets that it must ignore"


async def _left_without_its_sensor(radio: Radio) -> str:
    radio.probe.stop(PlantRear)
    await radio.probe.wait(r.loss_window_s(PlantRear.PERIOD_S)[1])
    await radio.sense(PlantRear(125))
    return "a loss of PlantRear, and a full pipe"


async def obeys_an_emergency(
    probe: Probe, rear: PlantRear, while_open: Callable[[Radio], Awaitable[str]]
) -> None:
    await (radio := Radio(probe)).begin()
    line = modem_line(FrontPacket(radio.address, emergency=True))
    sent = f"an emergency command, {line.decode().strip()}, with {told(rear)}"
    await radio.sense(rear)
    await radio.stays(r.E12, told(rear), 1)
    valve = probe.heard[PlantRearValve]
    since_s, before = probe.now_s, len(valve)
    probe.write(line)
    opened = [Want(r.E7, PlantRearValve, "vent", True)]
    await radio.signals.expect(sent, opened, 0, (0, r.E7.within_s))
    opened_s = next(each.at_s for each in valve[before:] if each.frame and each.frame.vent)
    await radio.reported(r.E9, since_s, sent, "a confirmation", lambda p: p.confirmation)
    await radio.sense(PlantRear(0, rear.moving))
    await radio.stays(r.E8, f"{sent}, and then an empty pipe", r.E9.within_s, True)
    sent += f", and then {await while_open(radio)}"
    closed = [Want(r.E8, PlantRearValve, "vent", False)]
    window_s = r.E8.not_before_s, r.E8.within_s
    await radio.signals.expect(sent, closed, window_s=window_s, since_s=opened_s)


async def sends_sound_packets(probe: Probe) -> None:
    await (radio := Radio(probe)).begin()
    probe.write(modem_line(FrontPacket(radio.address)))
    await probe.wait(r.E1.within_s)
    sent, lines = "the packets of all the checks", _lines(probe)
    # The first line may have been cut as the port was opened.
    for line in (line for _, line in lines[len(lines) > 1 :] if line.startswith(b"R")):
        packet, saw = _packet(line), line.decode("ascii", "backslashreplace")
        probe.judge(r.E2, packet, sent, "16 hex digits with the right check bits", saw)
        assert packet is not None
        healthy = packet.valve_good and packet.battery in ("good", "not_monitored")
        probe.judge(
            r.E2,
            healthy and packet.address == radio.address,
            sent,
            f"unit {radio.address}, with its valve and battery good",
            f"unit {packet.address}, valve good = {packet.valve_good:d}, battery {packet.battery}",
        )


async def asks_to_be_armed(probe: Probe) -> None:
    await (radio := Radio(probe)).begin()
    if count := sum(each.packet.arming for each in radio.reports(0)):
        probe.judge(r.E13, False, "no press", "no arming packet", f"{count} of them")
    since_s = probe.now_s
    probe.hand.press("test")
    armed = await probe.until(lambda: any(p.arming for _, p in radio.reports(since_s)), r.HAND_S)
    sent = "a request to press the test button"
    probe.judge(r.E13, armed, sent, "an arming packet", "one" if armed else "none")


CHECKS = (
    Check(keeps_its_valve_shut, (r.E12,)),
    Check(confirms_a_status_request, (r.E1,)),
    Check(reports_the_pressure, (r.E3,), (r.E1,)),
    Check(reports_a_change, (r.E4,), (r.E1,)),
    Check(reports_motion, (r.E5,)),
    Check(ignores_another_unit, (r.E10,), (r.E12,)),
    Check(ignores_a_damaged_packet, (r.E11,), (r.E12,)),
    Check(reports_every_minute, (r.E6,), (r.E1,)),
    *(
        Check(partial(obeys_an_emergency, rear=rear, while_open=then), (r.E7, r.E8, r.E9))
        for rear, then in (
            (PlantRear(88, True), _asked_for_its_status),
            (PlantRear(40), _told_again),
            (PlantRear(125), _left_without_its_sensor),
            (PlantRear(0, True), _sent_what_it_must_ignore),
        )
    ),
    *(Check(partial(refuses, rule=rule), (rule,), (r.E1, r.E3, r.E5)) for rule in (r.C7, r.C9)),
    Check(passes_over_unused_bits, (r.C11,), (r.E1, r.E3, r.E5)),
    Check(sends_sound_packets, (r.E2,)),
    Check(asks_to_be_armed, (r.E13,)),
    *sending.checks(PlantRear(88), sealed=False),
)

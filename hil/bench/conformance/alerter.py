"""The alerter's checks."""

from collections.abc import AsyncIterator, Iterator
from random import Random

from firmware_bridge.frame import Frame
from firmware_bridge.frames import AlerterCommand, AlerterStatus
from hil.bench.conformance import hearing, sending
from hil.bench.conformance.check import Check
from hil.bench.conformance.commanded import Commanded
from hil.bench.conformance.probe import Probe, told
from hil.bench.conformance.requirements import A1, A2, A3, A4, A5, ANSWER_S, HAND_S, HELD_S
from hil.bench.conformance.signals import Want

_COUNTS = 16
_BOUNCE_S = 0.3


class Alerter(Commanded[AlerterCommand]):
    USUAL = AlerterCommand()
    OTHER = AlerterCommand(lamp=True)
    OBEYING, GUARD = "AlerterStatus.lamp", "AlerterStatus.sounder"

    def wants(self) -> Iterator[Want]:
        rule, command = A3 if self.lost else A2, self.command
        yield Want(rule, AlerterStatus, "lamp", self.lost or command.lamp)
        yield Want(rule, AlerterStatus, "sounder", self.lost or command.sounder)

    async def states(self) -> AsyncIterator[list[Frame]]:
        await self.tell(AlerterCommand(True, True))
        yield [self.USUAL]
        await self.tell(self.USUAL)
        await self.starve()
        yield [self.USUAL, self.OTHER]

    async def begin(self) -> None:
        self.command, self.lost, self.citing = self.USUAL, False, None
        for _ in range(2):  # one of them may have the very counter that it last accepted
            self.probe.put(self.command)
        await self.probe.meet(AlerterStatus)
        await self.probe.wait(AlerterCommand.PERIOD_S + ANSWER_S)
        self.signals.forget()
        await self.see(told(self.command))

    async def wander(self, random: Random) -> None:
        if random.random() < 0.15 and not self.lost:
            await self.starve()
        else:
            await self.tell(AlerterCommand(random.random() < 0.5, random.random() < 0.5))


async def alarms_if_no_onboard_comes(probe: Probe) -> None:
    alerter = Alerter(probe)
    await probe.meet(AlerterStatus)
    alerter.lost, alerter.citing = True, A1
    await alerter.see("nothing", window_s=(0, A1.within_s))
    probe.show(A1, Alerter.GUARD)


async def follows_its_commands(probe: Probe) -> None:
    await (alerter := Alerter(probe)).begin()
    for lamp, sounder in 2 * [(True, False), (True, True), (False, True), (False, False)]:
        await alerter.tell(AlerterCommand(lamp, sounder), 0.3)
    await alerter.tell(AlerterCommand(True, True), HELD_S)
    probe.show(A2, Alerter.GUARD)
    await alerter.tell(AlerterCommand(), 2)


async def alarms_without_commands(probe: Probe) -> None:
    await (alerter := Alerter(probe)).begin()
    for command, hold_s in (Alerter.OTHER, HELD_S), (AlerterCommand(sounder=True), 0.3):
        await alerter.starve(hold_s)
        probe.show(A3, Alerter.GUARD)
        alerter.citing = A3
        await alerter.tell(command)
    await alerter.starve()


async def counts_no_press_by_itself(probe: Probe) -> None:
    await (alerter := Alerter(probe)).begin()
    await alerter.tell(AlerterCommand(True, True), 1.5)
    counts = [each.frame.presses for each in probe.heard[AlerterStatus] if each.frame]
    saw = f"presses = {', then '.join(map(str, list(dict.fromkeys(counts))[:4]))}"
    probe.judge(A4, len({*counts}) == 1, "the commands of all the checks", "one count", saw)


async def counts_each_press_once(probe: Probe) -> None:
    hand = probe.hand
    await (alerter := Alerter(probe)).begin()

    def count() -> int:
        return next(int(h.frame.presses) for h in reversed(probe.heard[AlerterStatus]) if h.frame)

    for press in range(_COUNTS + 1):
        await alerter.tell(AlerterCommand(press % 2 == 1, press % 4 == 3))
        was = count()
        hand.press("reset")
        await probe.until(lambda was=was: count() != was, HAND_S)  # type: ignore[misc]
        await probe.wait(_BOUNCE_S)
        wanted = (was + 1) % _COUNTS
        sent = f"a press, with the count at {was}"
        probe.judge(A5, count() == wanted, sent, f"presses = {wanted}", str(count()))


CHECKS = (
    Check(alarms_if_no_onboard_comes, (A1,), once=True),
    Check(follows_its_commands, (A2,)),
    Check(alarms_without_commands, (A3,), (A2,)),
    *hearing.checks(Alerter, (A2, A3), steps=16),
    Check(counts_no_press_by_itself, (A4,)),
    Check(counts_each_press_once, (A5,), (A4,)),
    *sending.checks(),
)

"""A device that obeys a sealed command: what it has been told, and so what it must say."""

from collections.abc import AsyncIterator, Callable, Iterable, Iterator
from dataclasses import replace
from random import Random
from typing import Any, ClassVar, Generic, TypeVar

from firmware_bridge.frame import COUNTER_MODULUS, Frame
from hil.bench.conformance.findings import Nonconformity
from hil.bench.conformance.probe import Probe, told
from hil.bench.conformance.requirements import Requirement, loss_window_s
from hil.bench.conformance.signals import HOLD_S, Signals, Want
from hil.bench.conformance.spoilt import FLAWS, noise, spoilt

Command = TypeVar("Command", bound=Frame)
_REFUSING_S = 0.33  # a round of spoilt frames, and the time to answer the last


class Commanded(Generic[Command]):
    """Each step changes one thing, and then holds every signal to `wants`.

    This is a second reading of the requirements. It shares no code with the stand-ins.
    """

    USUAL: ClassVar[Any]  # a command whose loss shows
    OTHER: ClassVar[Any]  # one that shows if it is obeyed in its place
    OBEYING: ClassVar[str]  # a signal that tells those two apart
    GUARD: ClassVar[str]  # the signal that shows a loss
    PLANT: ClassVar[Any] = None  # the plant frame that it senses
    REPORTS: ClassVar[tuple[type[Frame], ...]] = ()  # what it sends only while it hears that

    def __init__(self, probe: Probe) -> None:
        self.probe, self.signals = probe, Signals(probe)
        self.command: Command = self.USUAL
        self.lost = False
        self.citing: Requirement | None = None  # in place of the rule for each thing that it does
        self.citing_readings = False  # and for each that it only reports
        self._last_step = ""

    def wants(self) -> Iterable[Want]:
        raise NotImplementedError

    async def begin(self) -> None:
        """Bring it to obey the usual command, whatever state it is in."""
        raise NotImplementedError

    async def wander(self, random: Random) -> None:
        """Take one step, by chance."""
        raise NotImplementedError

    def undoing(self) -> list[Frame]:
        """One of each kind that it hears, the command first, that would undo its present state."""
        return [self.USUAL if self.command == self.OTHER else self.OTHER]

    def states(self) -> AsyncIterator[list[Frame]]:
        """Take it through each latched or lost state, with the frames that would undo each."""
        raise NotImplementedError

    def causes(self) -> Iterator[str]:
        """The earlier steps that its present state rests on."""
        return iter(())

    def accepted(self) -> None:
        self.lost = False

    def starved(self) -> None:
        self.lost = True

    async def recover(self, ahead: int = 1) -> None:
        """From a loss to the usual command."""
        await self.tell(self.USUAL, ahead=ahead)

    def cited(self) -> list[Want]:
        if not (rule := self.citing):
            return list(self.wants())
        # A reading that is wrong in any case says nothing about another rule.
        failed = {each.requirement for each in self.probe.findings if not each.met}
        return [
            each
            if each.reading and (each.rule in failed or not self.citing_readings)
            else replace(each, rule=rule, reading=False)
            for each in self.wants()
        ]

    async def see(self, sent: str, hold_s: float = HOLD_S, **timing: Any) -> None:
        before, self._last_step = self._last_step, sent
        sent += "".join(f". Earlier, {each}" for each in self.causes())
        try:
            await self.signals.expect(sent, self.cited(), hold_s, **timing)
        except Nonconformity as failure:
            sent += f". The step before was {before}" * bool(before)
            raise Nonconformity(replace(failure.finding, sent=sent)) from None

    @property
    def state(self) -> str:
        return f"{'with no heartbeat since' if self.lost else 'under'} {told(self.command)}"

    async def hold(self, for_s: float) -> None:
        await self.see(f"nothing new for {for_s:g} s, {self.state}", for_s)

    async def refuse(self, rule: Requirement, bad: Frame) -> None:
        """Nothing must come of this frame, in any of the ways that the rule refuses it."""
        if self.probe.setup.translated or not any(spoilt(rule, bad)):
            return
        was = self.citing, self.citing_readings
        self.citing, self.citing_readings = self.citing or rule, True
        sent = f"{told(bad)} with {FLAWS[rule]}, {self.state}"
        await self.see(sent, _REFUSING_S, meanwhile=noise(self.probe, rule, bad))
        self.citing, self.citing_readings = was

    async def tell(self, command: Command, hold_s: float = HOLD_S, ahead: int = 1) -> None:
        sent = told(command) + " after a loss" * self.lost
        sent += f", its counter {ahead} ahead" * (ahead > 1)
        self.command = command
        self.accepted()
        self.probe.put(command, ahead)
        await self.see(sent, hold_s)

    async def starve(
        self,
        hold_s: float = HOLD_S,
        what: str = "nothing",
        meanwhile: Callable[[], None] = lambda: None,
    ) -> None:
        """Stop the commands, perhaps with something else in their place."""
        kind = type(self.command)
        self.probe.stop(kind)
        self.starved()
        await self.see(
            f"{told(self.command)}, and then {what} in its place",
            hold_s,
            window_s=loss_window_s(kind.PERIOD_S),
            since_s=self.probe.ours[kind].sent_s,
            meanwhile=meanwhile,
        )

    def counter(self, kind: type[Frame], ahead: int) -> int:
        return (self.probe.ours[kind].counter + ahead) % COUNTER_MODULUS

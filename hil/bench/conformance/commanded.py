"""A device that obeys a sealed command: what it has been told, and so what it must say."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import cycle
from random import Random
from typing import Any, ClassVar, Generic, TypeVar

from firmware_bridge.frame import COUNTER_MODULUS, Frame
from hal.ports import RawFrame
from hil.bench.conformance.probe import Probe, told
from hil.bench.conformance.requirements import Requirement, loss_window_s
from hil.bench.conformance.signals import HOLD_S, Signals, Want

Command = TypeVar("Command", bound=Frame)
_NOISE_EVERY_S = 0.05


class Commanded(Generic[Command]):
    """Each step changes one thing, and then holds every signal to `wants`.

    This is a second reading of the requirements. It shares no code with the stand-ins.
    """

    USUAL: ClassVar[Any]  # a command whose loss shows
    OTHER: ClassVar[Any]  # one that shows if it is obeyed in its place
    BEYOND: ClassVar[dict[str, tuple[int, int, int]]] = {}  # a signal's first bit, bits, bad value

    def __init__(self, probe: Probe) -> None:
        self.probe, self.signals = probe, Signals(probe)
        self.command: Command = self.USUAL
        self.lost = False
        self.citing: Requirement | None = None  # in place of the rule for each thing that it does

    def wants(self) -> Iterable[Want]:
        raise NotImplementedError

    async def begin(self) -> None:
        """Bring it to obey the usual command, whatever state it is in."""
        raise NotImplementedError

    async def wander(self, random: Random) -> None:
        """Take one step, by chance."""
        raise NotImplementedError

    def accepted(self) -> None:
        self.lost = False

    def starved(self) -> None:
        self.lost = True

    async def recover(self, ahead: int = 1) -> None:
        """From a loss to the usual command."""
        await self.tell(self.USUAL, ahead=ahead)

    def cited(self) -> list[Want]:
        rule = self.citing
        return [
            replace(each, rule=rule) if rule and not each.reading else each for each in self.wants()
        ]

    async def see(self, sent: str, hold_s: float = HOLD_S, **timing: Any) -> None:
        await self.signals.expect(sent, self.cited(), hold_s, **timing)

    async def tell(self, command: Command, hold_s: float = HOLD_S, ahead: int = 1) -> None:
        sent = told(command) + " after a loss" * self.lost
        sent += f", its counter {ahead} ahead" * (ahead > 1)
        self.command = command
        self.accepted()
        self.probe.put(command, ahead)
        await self.see(sent, hold_s)

    async def starve(
        self, hold_s: float = HOLD_S, what: str = "nothing", noise: Iterable[RawFrame] = ()
    ) -> None:
        """Stop the commands, perhaps with `noise` in their place."""
        kind = type(self.command)
        self.probe.stop(kind)
        self.starved()
        await self.see(
            f"{told(self.command)}, and then {what} in its place",
            hold_s,
            window_s=loss_window_s(kind.PERIOD_S),
            since_s=self.probe.ours[kind].sent_s,
            meanwhile=self._sender(list(noise)),
        )

    def _sender(self, frames: list[RawFrame]) -> Callable[[], None]:
        probe, turns, due_s = self.probe, cycle(frames), 0.0

        def send() -> None:
            nonlocal due_s
            if frames and probe.now_s >= due_s:
                due_s = probe.now_s + _NOISE_EVERY_S
                probe.send(next(turns))

        return send

    def counter(self, kind: type[Frame], ahead: int) -> int:
        return (self.probe.ours[kind].counter + ahead) % COUNTER_MODULUS

"""Plays the onboard and the train to one device, and keeps all that it says."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from functools import cache
from math import inf
from typing import Any, NamedTuple

from msgspec.structs import asdict

from firmware_bridge.frame import COUNTER_MODULUS, FRAME_BYTES, Frame, seal
from firmware_bridge.frames import StandControls
from hal.ports import Device, RawFrame, Stamped, Wiring
from hil.bench.conformance.clocks import TICK_S, Clock
from hil.bench.conformance.findings import Disturbed, Finding, Nonconformity, NotTried
from hil.bench.conformance.hand import Hand
from hil.bench.conformance.requirements import (
    C1,
    C11,
    FIRST_WORD_S,
    LOST_AFTER_PERIODS,
    Requirement,
)

_HARMLESS_LAG_S = 0.1  # with more, our own frames may have come too seldom
_CALM_S = 0.3
_SEALED_SIGNAL_BITS = 52
_LAG_MATTERS_S = 0.7  # before a step begins: the time to a loss


class Heard(NamedTuple):
    at_s: float
    data: bytes
    frame: Any  # its signals, whatever its seal; None if they cannot be read


@dataclass
class Repeated:
    """A frame of ours, which goes out at its period while it is not None."""

    frame: Frame | None = None
    counter: int = 0  # of the last one sent
    sent_s: float = -inf


@dataclass(frozen=True)
class Setup:
    """What the checks need to know of this device and this bench."""

    eot_id: int = 12345
    employee: str | None = None
    hand: Hand | None = None
    has_bus: bool = True
    translated: bool = False  # Headend opens our frames for it


@dataclass
class Probe:
    wiring: Wiring
    clock: Clock
    device: Device
    kinds: tuple[type[Frame], ...]  # that the device sends
    setup: Setup
    findings: list[Finding] = field(default_factory=list)
    chunks: list[tuple[float, bytes]] = field(default_factory=list)  # from its line or topic
    pauses: list[list[float]] = field(default_factory=list)  # in which it may have been silent
    sets_unused_bits: bool = False

    def __post_init__(self) -> None:
        self.heard: dict[type[Frame], list[Heard]] = {kind: [] for kind in self.kinds}
        self.ours: dict[type[Frame], Repeated] = {}
        self._kind_of = {kind.ID: kind for kind in self.kinds}
        self._can = self.wiring.can("onboard", list(self._kind_of))
        has_line = self.device in ("htd", "gps", "office")
        self._line = self.wiring.stream(self.device, "onboard") if has_line else None

    @property
    def now_s(self) -> float:
        return self.clock.now_s

    @property
    def hand(self) -> Hand:
        if self.setup.hand is None:
            raise NotTried("it needs a hand: give --operator")
        return self.setup.hand

    def put(self, frame: Frame, ahead: int = 1) -> None:
        """Send it now, and go on sending it."""
        ours = self.ours.setdefault(type(frame), Repeated())
        ours.frame, ours.sent_s = frame, self.now_s
        ours.counter = (ours.counter + ahead) % COUNTER_MODULUS
        word = frame.pack() | _unused_bits(type(frame)) * self.sets_unused_bits
        plain = word.to_bytes(FRAME_BYTES, "little")
        self.send((frame.ID, seal(frame.ID, word, ours.counter) if frame.SEALED else plain))

    def stop(self, *kinds: type[Frame]) -> None:
        """Stop sending these; or with none named, everything."""
        for kind in kinds or self.ours:
            self.ours.setdefault(kind, Repeated()).frame = None

    def send(self, frame: RawFrame) -> None:
        self._can.send([frame])

    def write(self, data: bytes) -> None:
        assert self._line is not None
        self._line.send(data)

    def latest(self, kind: type[Frame]) -> Heard | None:
        """Its last frame of this kind, unless that is lost."""
        last = self.heard[kind][-1] if self.heard[kind] else None
        fresh = last and self.now_s - last.at_s <= LOST_AFTER_PERIODS * kind.PERIOD_S
        return last if fresh else None

    async def tick(self) -> None:
        try:
            await self.clock.tick()
        finally:
            now_s = self.now_s
            for raw in self._can.receive():
                kind, at_s = self._kind_of[raw[0]], raw.at_s if isinstance(raw, Stamped) else now_s
                self.heard[kind].append(Heard(at_s, raw[1], _read(kind, raw[1])))
            if self._line:
                self.chunks += [(now_s, chunk) for chunk in self._line.receive()]
            for ours in self.ours.values():
                if ours.frame and now_s >= ours.sent_s + ours.frame.PERIOD_S - TICK_S / 2:
                    self.put(ours.frame)

    async def wait(self, seconds: float) -> None:
        await self.until(lambda: False, seconds)

    async def until(self, condition: Callable[[], object], within_s: float) -> bool:
        end_s = self.now_s + within_s - TICK_S / 2
        while not condition() and self.now_s < end_s:
            await self.tick()
        return bool(condition())

    async def patiently(self, condition: Callable[[], object], within_s: float) -> bool:
        """Like `until`, whatever happens meanwhile at Headend's end."""
        end_s = self.now_s + within_s
        while not condition() and self.now_s < end_s:
            with suppress(Disturbed):
                await self.tick()
        return bool(condition())

    async def calm(self, within_s: float) -> bool:
        """Wait until Headend's own end can be trusted again."""
        end_s = self.now_s + within_s
        while self.now_s < end_s:
            with suppress(Disturbed):
                await self.wait(_CALM_S)
                return True
        return False

    async def meet(self, *kinds: type[Frame], after: int = 0) -> None:
        """Wait for a device that may still be starting to send more than `after` of each."""

        def missing() -> list[type[Frame]]:
            return [k for k in kinds if not (self.latest(k) and len(self.heard[k]) > after)]

        if missing():
            with self.pause():
                met = await self.patiently(lambda: not missing(), FIRST_WORD_S)
            if not met:
                expected = f"{missing()[0].__name__} within {FIRST_WORD_S:g} s"
                raise Nonconformity(Finding(C1, False, self.sending, expected, "none"))

    @contextmanager
    def pause(self) -> Iterator[None]:
        """Within it, the device's silence is not held against its period."""
        self.pauses.append(pause := [self.now_s, inf])
        try:
            yield
        finally:
            pause[1] = self.now_s

    @property
    def sending(self) -> str:
        frames = [told(each.frame) for each in self.ours.values() if each.frame]
        return ", ".join(frames) or "nothing"

    def doubt(self, since_s: float, late_by_s: float = inf) -> None:
        """Before a failure is believed: raises Disturbed if Headend's own lag could explain it."""
        lag_s = self.clock.lag_s(since_s - _LAG_MATTERS_S, self.now_s)
        worst_s = max(
            self.clock.lag_s(end_s - 0.2, end_s)
            for end_s in (self.now_s - 0.1 * n for n in range(20))
        )
        if late_by_s <= lag_s or worst_s > _HARMLESS_LAG_S:
            raise Disturbed(f"Headend was kept waiting for {max(lag_s, worst_s):.2f} s")

    def judge(
        self, rule: Requirement, met: object, sent: str, expected: str, saw: str, took_s: float = 0
    ) -> None:
        """Note a finding. One that is not met ends the check."""
        finding = Finding(rule, bool(met), sent, expected, saw, took_s)
        if not met:
            raise Nonconformity(finding)
        self.findings.append(finding)

    def show(self, rule: Requirement, signal: str) -> None:
        """What this signal did in the last step is the point of the requirement."""
        found = (each for each in reversed(self.findings) if each.expected.startswith(f"{signal} "))
        if (last := next(found, None)) and last.met:
            self.findings.append(replace(last, requirement=rule, point=True))

    @contextmanager
    def with_unused_bits(self) -> Iterator[None]:
        """Within it they are set in all our frames, so that any failure is put down to them."""
        self.sets_unused_bits, kept, words = True, len(self.findings), "with every unused bit set, "
        try:
            yield
        except Nonconformity as failure:
            found = failure.finding
            raise Nonconformity(replace(found, requirement=C11, sent=words + found.sent)) from None
        finally:
            self.sets_unused_bits = False
            self.findings[kept:] = [
                replace(each, requirement=C11, sent=words + each.sent)
                for each in self.findings[kept:]
            ]

    def judge_time(
        self, rule: Requirement, since_s: float, at_s: float | None, sent: str, expected: str
    ) -> None:
        """Something was to come within the requirement's time, and came `at_s`, or not at all."""
        took_s = inf if at_s is None else at_s - since_s
        if took_s > rule.within_s:
            self.doubt(since_s, took_s - rule.within_s)
        saw = f"it after {took_s:.2f} s"
        if at_s is None:
            saw = f"none in {self.now_s - since_s:.1f} s"
        expected = f"{expected} within {rule.within_s:g} s"
        self.judge(rule, took_s <= rule.within_s, sent, expected, saw, took_s)


def told(frame: Frame) -> str:
    """A frame in words. The signals that are left out are 0."""
    signals = (f"{name}={shown(value)}" for name, value in asdict(frame).items() if value)
    return f"{type(frame).__name__}({' '.join(signals)})"


def shown(value: object) -> str:
    return f"{value:.10g}" if isinstance(value, int | float) else str(value)


@cache
def _unused_bits(kind: type[Frame]) -> int:
    bits, idle = range(_SEALED_SIGNAL_BITS if kind.SEALED else 8 * FRAME_BYTES), kind.unpack(0)
    alone = {1 << n: (1 << n).to_bytes(FRAME_BYTES, "little") for n in bits}
    unused = sum(bit for bit, data in alone.items() if _read(kind, data) == idle)
    if kind is StandControls:  # the valve must hear the emergency handle whatever the headlight is
        return unused | StandControls(headlight="not_fitted").pack() ^ StandControls().pack()
    return unused


def _read(kind: type[Frame], data: bytes) -> Frame | None:
    try:
        return kind.unpack(int.from_bytes(data, "little")) if len(data) == FRAME_BYTES else None
    except ValueError:
        return None

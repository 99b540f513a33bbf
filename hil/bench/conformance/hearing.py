"""Which frames a device must refuse, and which it must accept."""

from collections.abc import Callable, Iterator
from functools import partial
from random import Random
from typing import Any

from firmware_bridge.frame import COUNTER_MODULUS, Frame, seal
from firmware_bridge.frames import DEVICE_OF, AlerterCommand, BrakeCommand, LocomotiveCommand
from hal.ports import RawFrame
from hil.bench.conformance.check import Check
from hil.bench.conformance.commanded import Commanded
from hil.bench.conformance.probe import Probe, told
from hil.bench.conformance.requirements import (
    C5,
    C6,
    C7,
    C8,
    C9,
    C10,
    FURTHEST_AHEAD,
    Requirement,
)

Model = Commanded[Any]
Spoilt = Iterator[tuple[str, Callable[[int], RawFrame]]]  # in words; and from the last good counter
_SHOWS_S = 0.11  # a frame that is obeyed shows in this time
_SAFE_GAP_PERIODS = 3
_ID_BITS = 11


def wrong_checksums(frame: Frame) -> Spoilt:
    def flipped(mask: int, last: int) -> RawFrame:
        word = int.from_bytes(seal(frame.ID, frame.pack(), last + 1), "little")
        return frame.ID, (word ^ mask).to_bytes(8, "little")

    def fixed(byte: int, last: int) -> RawFrame:
        frames = (seal(frame.ID, frame.pack(), last + ahead) for ahead in (1, 2))
        return frame.ID, next(each for each in frames if each[7] != byte)[:7] + bytes([byte])

    for bit in 56, 59, 60, 63, 51, 47:
        yield f"bit {bit} flipped after sealing", partial(flipped, 1 << bit)
    for byte in 0x00, 0xFF:
        yield f"a checksum of {byte:02x}", partial(fixed, byte)
    yield "another identifier's checksum", lambda last: (frame.ID, seal(0, frame.pack(), last + 1))


def old_counters(frame: Frame) -> Spoilt:
    def counted(ahead: int, last: int) -> RawFrame:
        return frame.ID, seal(frame.ID, frame.pack(), last + ahead)

    for ahead in 0, FURTHEST_AHEAD + 1, COUNTER_MODULUS - 3, COUNTER_MODULUS - 1:
        yield f"its counter {ahead} ahead", partial(counted, ahead)


def malformed(frame: Frame, beyond: dict[str, tuple[int, int, int]]) -> Spoilt:
    def with_raw(first: int, bits: int, raw: int, last: int) -> RawFrame:
        word = frame.pack() & ~((1 << bits) - 1 << first) | raw << first
        return frame.ID, seal(frame.ID, word, last + 1)

    def cut(length: int, last: int) -> RawFrame:
        return frame.ID, seal(frame.ID, frame.pack(), last + 1)[:length]

    for name, (first, bits, raw) in beyond.items():
        for each in sorted({raw, (1 << bits) - 1}):
            yield f"a raw {name} of {each}", partial(with_raw, first, bits, each)
    for length in 7, 0:
        yield f"only {length} bytes", partial(cut, length)


def _other_identifiers(frame: Frame) -> Spoilt:
    def moved(frame_id: int, sealed_as: int, last: int) -> RawFrame:
        return frame_id, seal(sealed_as, frame.pack(), last + 1)

    for bit in range(_ID_BITS):
        if (frame_id := frame.ID ^ 1 << bit) and frame_id not in DEVICE_OF:
            for sealed_as in (frame.ID, frame_id)[: 1 + (bit > 7)]:
                yield f"the identifier {frame_id:#05x}", partial(moved, frame_id, sealed_as)


async def slip_in(model: Model, good: Frame, bad: Frame, spoilt: Spoilt) -> None:
    """Follow a good frame with a bad one, of which nothing must come."""
    for what, make in spoilt:
        # Well ahead: a device may take a bad frame's counter, though it refuses the rest.
        model.probe.put(good, ahead=3)
        model.probe.send(make(model.counter(type(good), 0)))
        await model.see(f"{told(good)}, then {told(bad)} with {what}", _SHOWS_S)
    model.probe.put(good, ahead=3)


async def _refuses(model: Model, rule: Requirement, what: str, spoil: Callable[[], Spoilt]) -> None:
    await model.begin()
    model.citing = rule
    await slip_in(model, model.USUAL, model.OTHER, spoil())
    last = model.counter(type(model.USUAL), 0)
    noise = [make(last + n) for n, (_, make) in enumerate(spoil())]
    if rule is C6:  # any other counter would rightly be accepted once the commands are lost
        noise = noise[:1]
    if rule is C9:
        idle = BrakeCommand(penalty=True), LocomotiveCommand(power_cut=True), AlerterCommand()
        others = (each for each in idle if each.ID != model.USUAL.ID)
        noise[1:1] = [(each.ID, seal(each.ID, each.pack(), 0)) for each in others]
    await model.starve(0.3, f"frames with {what}", noise)


async def refuses_a_wrong_checksum(model: Model) -> None:
    await _refuses(model, C5, "wrong checksums", lambda: wrong_checksums(model.OTHER))


async def refuses_a_frozen_counter(model: Model) -> None:
    await _refuses(model, C6, "the same counter", lambda: old_counters(model.OTHER))
    await model.begin()
    model.citing, usual = C6, model.USUAL
    same = usual.ID, seal(usual.ID, usual.pack(), model.counter(type(usual), 0))
    await model.starve(0.3, "that very frame again and again", [same])


async def refuses_a_malformed_frame(model: Model) -> None:
    what = "too few bytes or a signal out of range"
    await _refuses(model, C7, what, lambda: malformed(model.OTHER, model.BEYOND))


async def passes_over_other_frames(model: Model) -> None:
    await _refuses(model, C9, "other identifiers", lambda: _other_identifiers(model.OTHER))


async def bears_missed_frames(model: Model) -> None:
    await model.begin()
    model.citing, probe, kind = C8, model.probe, type(model.USUAL)
    gap_s = _SAFE_GAP_PERIODS * kind.PERIOD_S
    # Each is sent alone, so that a later one cannot be obeyed in its place.
    for ahead in 2, FURTHEST_AHEAD, 5, FURTHEST_AHEAD, FURTHEST_AHEAD - 1, FURTHEST_AHEAD:
        model.command = model.OTHER if model.command is model.USUAL else model.USUAL
        probe.put(model.command, ahead)
        probe.stop(kind)
        sent = f"one {told(model.command)}, its counter {ahead} ahead, and none for {gap_s:g} s"
        await model.see(sent, 0)
        await model.see(sent, gap_s, since_s=probe.ours[kind].sent_s)
    for ahead in FURTHEST_AHEAD + 1, COUNTER_MODULUS - 1:
        probe.put(model.command)
        await model.starve()
        model.command = model.OTHER
        model.accepted()
        probe.put(model.command, ahead)
        probe.stop(kind)
        await model.see(f"one {told(model.command)} after a loss, its counter {ahead} ahead", 0)
        await model.recover()


async def does_so_every_time(model: Model, steps: int) -> None:
    await model.begin()
    model.citing, random = C10, Random(1)
    for _ in range(steps):
        await model.wander(random)


def checks(
    make: Callable[[Probe], Model], needs: tuple[Requirement, ...], steps: int
) -> list[Check]:
    def check(run: Callable[[Model], Any], rule: Requirement) -> Check:
        return Check(lambda probe: run(make(probe)), (rule,), needs)

    return [
        check(refuses_a_wrong_checksum, C5),
        check(refuses_a_frozen_counter, C6),
        check(refuses_a_malformed_frame, C7),
        check(bears_missed_frames, C8),
        check(passes_over_other_frames, C9),
        check(partial(does_so_every_time, steps=steps), C10),
    ]

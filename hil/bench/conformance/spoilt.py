"""Frames that a device must refuse, and the sending of them."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import count

from firmware_bridge.frame import COUNTER_MODULUS, FRAME_BYTES, Frame, seal
from firmware_bridge.frames import (
    BrakeCommand,
    LocomotiveCommand,
    PlantAir,
    PlantMotion,
    PlantRear,
    StandControls,
)
from hal.ports import EXTENDED, RawFrame
from hil.bench.conformance.probe import Probe
from hil.bench.conformance.requirements import C5, C6, C7, C9, FURTHEST_AHEAD, Requirement

Spoilt = Iterator[tuple[str, Callable[[int], RawFrame]]]  # in words; and from the last good counter
FLAWS = {
    C5: "wrong checksums",
    C6: "frozen or old counters",
    C7: "too few bytes or a signal out of range",
    C9: "other identifiers",
}
_IN_USE = {kind.ID for kind in Frame.__subclasses__()}
_ID_BITS, _EXTENSION_BITS = 11, 18
# So each frame comes at least once before a loss, and late enough to be seen to put it off.
_ROUND_S = 0.12
_SLOWEST_S, _MOST_AT_ONCE = 0.05, 3
# A signal's first bit, its bits, and raw values beyond its range.
_BEYOND: dict[type[Frame], dict[str, tuple[int, ...]]] = {
    BrakeCommand: {
        "er_psi": (0, 11, 1301, 2047),
        "penalty_psi": (11, 8, 131, 255),
        "independent_psi": (19, 10, 1001, 1023),
    },
    StandControls: {
        "automatic": (13, 4, 11, 15),
        "throttle": (0, 4, 9),
        "dynamic": (4, 7, 81),
        "reverser": (11, 2, 3),
        "independent": (26, 7, 101),
        "remote_throttle": (38, 4, 9),
        "remote_dynamic": (42, 7, 81),
    },
    LocomotiveCommand: {
        "throttle": (0, 4, 9, 15),
        "dynamic": (4, 7, 81, 127),
        "reverser": (11, 2, 3),
        "remote_throttle": (13, 4, 9, 15),
        "remote_dynamic": (17, 7, 81, 127),
    },
    PlantAir: {"er_psi": (0, 11, 1601, 2047), "bp_psi": (11, 11, 1601, 2047)},
    PlantMotion: {"speed_mph": (0, 15, 16_001, (1 << 15) - 16_001)},
    PlantRear: {"bp_psi": (0, 11, 1601, 2047)},
}


def _data(frame: Frame, word: int, counter: int) -> bytes:
    return seal(frame.ID, word, counter) if frame.SEALED else word.to_bytes(FRAME_BYTES, "little")


def counted(frame: Frame, ahead: int, last: int) -> RawFrame:
    return frame.ID, seal(frame.ID, frame.pack(), last + ahead)


def _wrong_checksums(frame: Frame) -> Spoilt:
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


def _old_counters(frame: Frame) -> Spoilt:
    for ahead in 0, FURTHEST_AHEAD + 1, COUNTER_MODULUS - 3, COUNTER_MODULUS - 1:
        yield f"its counter {ahead} ahead", partial(counted, frame, ahead)


def _malformed(frame: Frame) -> Spoilt:
    def with_raw(first: int, bits: int, raw: int, last: int) -> RawFrame:
        word = frame.pack() & ~((1 << bits) - 1 << first) | raw << first
        return frame.ID, _data(frame, word, last + 1)

    def cut(length: int, last: int) -> RawFrame:
        return frame.ID, _data(frame, frame.pack(), last + 1)[:length]

    for name, (first, bits, *raws) in _BEYOND.get(type(frame), {}).items():
        for raw in raws:
            yield f"a raw {name} of {raw}", partial(with_raw, first, bits, raw)
    for length in 7, 4, 0:
        yield f"only {length} bytes", partial(cut, length)


def _other_identifiers(frame: Frame) -> Spoilt:
    def moved(frame_id: int, resealed: bool, last: int) -> RawFrame:
        if resealed:
            return frame_id, seal(frame_id, frame.pack(), last + 1)
        return frame_id, _data(frame, frame.pack(), last + 1)

    # A controller keeps an 11-bit identifier at one end or the other of its 29 bits.
    for frame_id in frame.ID, frame.ID << _EXTENSION_BITS:
        words = f"the 29-bit identifier {frame_id:#010x}"
        yield words, partial(moved, EXTENDED | frame_id, False)
    for bit in range(_ID_BITS):
        if (frame_id := frame.ID ^ 1 << bit) and frame_id not in _IN_USE:
            for resealed in (False, True)[: 1 + frame.SEALED]:
                yield f"the identifier {frame_id:#05x}", partial(moved, frame_id, resealed)


def spoilt(rule: Requirement, frame: Frame) -> Spoilt:
    """The frame, in each of the ways for which this rule refuses it."""
    ways = {C5: _wrong_checksums, C6: _old_counters, C7: _malformed, C9: _other_identifiers}
    return ways[rule](frame) if frame.SEALED or rule in (C7, C9) else iter(())


def noise(
    probe: Probe, rule: Requirement, frame: Frame, others: Sequence[RawFrame] = ()
) -> Callable[[], None]:
    """To be called at each tick. It sends the frame spoilt in every way, round and round."""
    ours, makers = probe.ours[type(frame)], [make for _, make in spoilt(rule, frame)]
    if rule is C6 and ours.frame is None:  # once it is lost, any other counter is accepted
        makers = makers[:1]
    ways = len(makers) + len(others)
    turns, every_s, due_s = count(), min(_SLOWEST_S, _ROUND_S / ways), probe.now_s

    def send() -> None:
        nonlocal due_s
        due_s = max(due_s, probe.now_s - (_MOST_AT_ONCE - 1) * every_s)
        while probe.now_s >= due_s:
            due_s += every_s
            rounds, way = divmod(next(turns), ways)
            # Its counter goes up with each round, or a device could refuse it for that instead.
            last = ours.counter + rounds * (rule is not C6)
            probe.send(makers[way](last) if way < len(makers) else others[way - len(makers)])

    return send

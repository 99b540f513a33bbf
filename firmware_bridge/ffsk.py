"""Finds end-of-train packets in audio: 1200 baud, a one at 1200 Hz and a zero at 1800 Hz."""

from collections.abc import Iterator
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
import numpy.typing as npt

from firmware_bridge.eot import PACKET_BYTES, FrontPacket, RearPacket

BAUD, CENTRE_HZ = 1200, 1500
SYNC, FRONT_SYNC = "11100010010", "100011110001000100101001"
PACKET_BITS = 8 * PACKET_BYTES
LOWEST_RATE_HZ = 4800

_PER_BIT = 8
_PREAMBLE_BITS = 12
_SYNC_MATCH = 0.62
_CLOCK_STEP, _CLOCK_STEPS = 0.005, 3  # each way, for one block; a longer packet needs finer ones
_DOUBTFUL_BITS = 8
_REPAIRED_READINGS = 4  # more tries at repair would begin to pass noise as packets

Floats = npt.NDArray[np.float64]
Baseband = npt.NDArray[np.complex128]
Packet = RearPacket | FrontPacket


class _Framing(NamedTuple):
    kind: type[Packet]
    sync: str
    copies: int  # of the block, one after another
    sync_errors: int  # the most that are borne


_FRAMINGS = _Framing(FrontPacket, FRONT_SYNC, 3, 4), _Framing(RearPacket, SYNC, 1, 1)


def _tones(bits: tuple[int, ...]) -> Baseband:
    """About the centre, a one turns back a quarter circle in a bit, and a zero turns on."""
    turns = np.repeat([-1.0 if bit else 1.0 for bit in bits], _PER_BIT) * np.pi / 2 / _PER_BIT
    return np.asarray(np.exp(1j * np.cumsum(turns)))


_PATTERNS = {span: list(product((0, 1), repeat=span)) for span in (1, 3)}
_TEMPLATES = {span: np.array([*map(_tones, each)]).conj().T for span, each in _PATTERNS.items()}


def packets_in(samples: Floats, rate_hz: int) -> Iterator[tuple[float, Packet]]:
    """Each with the time at which it begins."""
    signal, found = _baseband(samples, rate_hz), {}
    taken = np.zeros(len(signal), bool)
    for framing in _FRAMINGS:
        reach = (framing.copies * PACKET_BITS + len(framing.sync)) * _PER_BIT
        for at in _syncs(signal, framing.sync):
            if not taken[at] and (packet := _read(signal, at, framing)):
                found[at], taken[max(0, at - reach) : at + reach] = packet, True
    return ((at / (BAUD * _PER_BIT), found[at]) for at in sorted(found))


def _baseband(samples: Floats, rate_hz: int) -> Baseband:
    """Keep 700 to 2300 Hz, move its centre to zero, and resample to a whole number a bit."""
    seconds = len(samples) // rate_hz + 2
    spectrum = np.fft.rfft(samples - samples.mean(), seconds * rate_hz)
    offsets = np.arange(-800 * seconds, 800 * seconds)
    moved = np.zeros(seconds * BAUD * _PER_BIT, complex)
    moved[offsets] = spectrum[CENTRE_HZ * seconds + offsets]
    return np.fft.ifft(moved)


def _syncs(signal: Baseband, sync: str) -> list[int]:
    """The likeliest first, so that a preamble which only looks like one need not be read."""
    one, zero = (np.abs(np.correlate(signal, _tones((bit,)), "valid")) for bit in (1, 0))
    soft, count = (one - zero) / (one + zero + 1e-12), _PREAMBLE_BITS + len(sync)
    length = len(soft) - count * _PER_BIT
    bits = [soft[n * _PER_BIT :][:length] for n in range(count)]
    mean = sum(bits) / count  # a tone imbalance shifts every bit alike
    spread = np.sqrt(sum((each - mean) ** 2 for each in bits) * count) + 1e-9
    preamble = sum((-1) ** n * each for n, each in enumerate(bits[:_PREAMBLE_BITS]))
    synced = sum(
        (2 * int(bit) - 1) * (each - mean)
        for bit, each in zip(sync, bits[_PREAMBLE_BITS:], strict=True)
    )
    match = (np.abs(preamble) + synced) / spread
    peaks = 1 + np.flatnonzero(
        (match[1:-1] > _SYNC_MATCH) & (match[1:-1] >= np.maximum(match[:-2], match[2:]))
    )
    return [int(each) + count * _PER_BIT for each in peaks[np.argsort(-match[peaks])]]


def _read(signal: Baseband, at: int, framing: _Framing) -> Packet | None:
    readings, steps = [], _CLOCK_STEPS * framing.copies
    errors = [n * _CLOCK_STEP / framing.copies for n in sorted(range(-steps, steps + 1), key=abs)]
    for error, shift, span in product(errors, (0, -1, 1), (3, 1)):
        if (bits := _soft_bits(signal, at + shift, error, span, framing)) is not None:
            copies = list(bits.reshape(framing.copies, PACKET_BITS))
            for soft in copies + [np.sum(copies, axis=0)] * (framing.copies > 1):
                if packet := _decode(soft > 0, framing):
                    return packet
                readings.append(soft)
    readings.sort(key=lambda soft: float(np.abs(soft).std() / np.abs(soft).mean()))
    for soft in readings[:_REPAIRED_READINGS]:
        doubtful = np.argsort(np.abs(soft))[:_DOUBTFUL_BITS].tolist()
        for flips in [*combinations(doubtful, 1), *combinations(doubtful, 2)]:
            if packet := _decode((soft > 0) ^ np.isin(np.arange(PACKET_BITS), flips), framing):
                return packet
    return None


def _soft_bits(
    signal: Baseband, at: int, clock_error: float, span: int, framing: _Framing
) -> Floats | None:
    """Above zero for a one. Judging a bit with its neighbours is surer, if the phase is unbroken.

    None unless the frame sync reads truly, which keeps noise from being tried as a packet.
    """
    sync = framing.sync
    numbers = np.arange(-len(sync), framing.copies * PACKET_BITS)
    starts = at + np.round((numbers + clock_error * (numbers + len(sync) / 2)) * _PER_BIT).astype(
        int
    )
    places = starts[:, None] + np.arange(span * _PER_BIT) - span // 2 * _PER_BIT
    fits = np.abs(signal[np.clip(places, 0, len(signal) - 1)] @ _TEMPLATES[span])
    ones = np.array([bool(each[span // 2]) for each in _PATTERNS[span]])
    soft = fits[:, ones].max(axis=1) - fits[:, ~ones].max(axis=1)
    known = np.array([bit == "1" for bit in sync])
    soft -= (soft[: len(sync)][known].mean() + soft[: len(sync)][~known].mean()) / 2 * (span == 1)
    wrong = ((soft[: len(sync)] > 0) != known).sum()
    return soft[len(sync) :] if wrong <= framing.sync_errors else None


def _decode(bits: npt.NDArray[np.bool_], framing: _Framing) -> Packet | None:
    return framing.kind.decode(np.packbits(bits, bitorder="little").tobytes())

"""Each sound as a loop of samples, synthesised. The pitches and levels are ours."""

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

RATE_HZ = 24_000
Samples = NDArray[np.float64]
Sounding = Mapping[str, float]  # how loud each voice is, from 0 to 1; one not named is silent

_CHIMES_HZ = (311, 370, 415, 494, 622)  # D#, F#, G#, B and D#: a five-chime horn's chord
_BELL = ((340, 0.3), (680, 0.6), (810, 1.0), (1020, 0.8), (1370, 0.7), (2040, 0.4))  # Hz, share
_SECOND = np.arange(RATE_HZ) / RATE_HZ  # whole cycles in a second, so that a loop has no seam
_EDGE_S = 0.004


class Voice(NamedTuple):
    loop: Samples
    fade_s: float  # from silence to full, and back


@cache
def voices() -> dict[str, Voice]:
    """Their peaks add up to less than 1, so all can sound at once without clipping."""
    quick = {
        "horn": _peaking(_horn(), 0.21),
        "bell": _peaking(_bell(), 0.08),
        "exhaust": _peaking(_noise(3500, 6500, seed=1), 0.06),
        "vent": _peaking(_noise(400, 10_000, seed=2), 0.14),
        "alerter": _peaking(_tone(2900), 0.06),
        "ptc_warning": _peaking(_warble(1700, 1950, times=4), 0.07),
        "ptc_prompt": _peaking(_tone(880) + _tone(1100), 0.06),
        "slack": _peaking(_clatter(), 0.17),
    }
    engine = {f"engine_{notch}": _peaking(_engine(notch), 0.01 + notch / 800) for notch in range(9)}
    return {
        **{name: Voice(loop, 0.02) for name, loop in quick.items()},
        "coupling": Voice(_peaking(_clank(), 0.105), 0.005),
        **{name: Voice(loop, 0.6) for name, loop in engine.items()},
    }


def _peaking(samples: Samples, peak: float) -> Samples:
    return samples * (peak / float(np.abs(samples).max()))


def _tone(hz: int, phase: float = 0.0) -> Samples:
    return np.sin(2 * np.pi * hz * _SECOND + phase)


def _eased(since_s: Samples, lasts_s: float) -> Samples:
    """A gain that takes the click off both ends of a blow."""
    edge = np.clip(np.minimum(since_s, lasts_s - since_s) / _EDGE_S, 0, 1)
    return np.asarray(np.sin(np.pi / 2 * edge) ** 2)


def _horn() -> Samples:
    """Each chime is a reed, rich in harmonics. Their phases are scattered to keep the peak low."""
    random = np.random.default_rng(0)
    reeds = [_tone(hz * n, random.uniform(0, 7)) / n for hz in _CHIMES_HZ for n in range(1, 5)]
    return np.asarray(np.sum(reeds, axis=0))


def _bell() -> Samples:
    """One stroke a second. The higher partials die sooner."""
    partials = [share * _tone(hz) * np.exp(-_SECOND * (1 + hz / 1500)) for hz, share in _BELL]
    return np.asarray(np.sum(partials, axis=0) * _eased(_SECOND, 1.0))


def _noise(low_hz: int, high_hz: int, seed: int) -> Samples:
    """Two seconds, made from its spectrum so that it loops."""
    hz = np.fft.rfftfreq(2 * RATE_HZ, 1 / RATE_HZ)
    phases = np.exp(2j * np.pi * np.random.default_rng(seed).random(len(hz)))
    return np.fft.irfft(phases * ((low_hz <= hz) & (hz <= high_hz)))


def _warble(low_hz: int, high_hz: int, times: int) -> Samples:
    high = np.clip(0.5 + 8 * _tone(times), 0, 1)
    return high * _tone(high_hz) + (1 - high) * _tone(low_hz)


def _clatter() -> Samples:
    """Couplers closing one after another: a thud, with a little ring of steel."""
    since_s = _SECOND % 0.125
    blows = (0.35 + np.exp(-since_s / 0.03)) * _eased(since_s, 0.125)
    thud = _tone(168) + _tone(187, 1) + 0.7 * _tone(213, 2)
    return np.asarray(blows * (thud + 0.2 * _tone(1493) + 0.15 * _tone(2311)))


def _clank() -> Samples:
    """Two knuckles meet, and then the lock drops. It has died away before the loop comes round."""
    blow = _tone(97) + _tone(131, 1) + 0.8 * _tone(563, 2) + 0.6 * _tone(1259) + 0.3 * _tone(2467)
    since_s = _SECOND - 0.14
    lock = (_tone(1571) + _tone(2141, 1)) * np.exp(-np.abs(since_s) / 0.03) * _eased(since_s, 0.8)
    return np.asarray(blow * np.exp(-_SECOND / 0.11) * _eased(_SECOND, 1.0) + 0.5 * lock)


def _engine(notch: int) -> Samples:
    beat_hz = 21 + 2 * notch
    return _tone(beat_hz) + _tone(2 * beat_hz, 1) + 0.8 * _tone(3 * beat_hz, 2)

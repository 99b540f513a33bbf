"""Turns what is sounding into samples."""

import numpy as np

from screens.sound.voices import RATE_HZ, Samples, Sounding, voices


def pcm(samples: Samples) -> bytes:
    """Signed, of 16 bits, the low byte first."""
    return (np.clip(samples, -1, 1) * 32767).astype("<i2").tobytes()


class Mixer:
    def __init__(self) -> None:
        self._playing: dict[str, tuple[float, int]] = {}  # each voice's gain, and place in its loop

    def mix(self, sounding: Sounding, count: int) -> Samples:
        """The next `count` samples. Each gain slides to its level, so nothing clicks."""
        mixed, steps = np.zeros(count), np.arange(count)
        for name in sorted({*sounding, *self._playing}):
            (loop, fade_s), level = voices()[name], sounding.get(name, 0.0)
            gain, place = self._playing.pop(name, (0.0, 0))
            part = loop.take(place + steps, mode="wrap")
            if gain == level:
                mixed += gain * part
            else:
                reach = (steps + 1) / (fade_s * RATE_HZ)
                gains = np.clip(level, gain - reach, gain + reach)
                mixed += gains * part
                gain = float(gains[-1])
            if gain:
                self._playing[name] = gain, (place + count) % len(loop)
        return mixed

"""Writes a run's sound to a WAV file as it goes."""

import wave
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from hal.files.bad_input import BadInput
from hil.run.observer import Observer
from hil.run.world import World
from onboard.events import Event
from onboard.process import CYCLES_PER_S
from screens.sound.mixer import Mixer, pcm
from screens.sound.voices import RATE_HZ
from screens.sound.world_causes import Ear

LONGEST_S = 24 * 3600  # a WAV file ends at 4 GiB


def check_wav(path: Path, duration_s: float) -> None:
    if path.suffix.lower() != ".wav" and not path.is_char_device():
        raise BadInput("is not named as a WAV file", "End its name with .wav.", path)
    if path.is_fifo():
        raise BadInput("is a pipe, and a WAV file's length is written last", "Give a file.", path)
    if duration_s > LONGEST_S:
        cause = f"cannot hold over {LONGEST_S // 3600} hours of sound"
        raise BadInput(cause, "Shorten the scenario's duration_s.", path)


class _SoundWriter(Observer):
    def __init__(self, wav: wave.Wave_write) -> None:
        self._wav, self._ear, self._mixer = wav, Ear(), Mixer()

    def see(self, world: World, events: list[Event], last: bool) -> None:
        if not last:
            samples = self._mixer.mix(self._ear.hear(world), RATE_HZ // CYCLES_PER_S)
            self._wav.writeframesraw(pcm(samples))


@contextmanager
def sound_writer(path: Path) -> Iterator[Observer]:
    with path.open("wb") as file, wave.open(file, "wb") as wav:
        wav.setparams((1, 2, RATE_HZ, 0, "NONE", ""))
        yield _SoundWriter(wav)

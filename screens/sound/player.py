"""Plays through whichever of the usual programs this machine has, from a thread of its own."""

import os
import shutil
import sys
import threading
import time
from contextlib import suppress
from subprocess import DEVNULL, PIPE, Popen

from screens.sound.mixer import Mixer, pcm
from screens.sound.voices import RATE_HZ, Sounding

# Each reads raw samples from its standard input, and is asked to keep little in hand.
PLAYERS = (
    f"paplay --raw --format=s16le --channels=1 --rate={RATE_HZ} --latency-msec=50",
    f"pw-play --raw --format=s16 --channels=1 --rate={RATE_HZ} --latency=50ms -",
    f"aplay -q -t raw -f S16_LE -c 1 -r {RATE_HZ} --buffer-time=80000",
    f"play -q --buffer 1024 -t raw -e signed -b 16 -L -c 1 -r {RATE_HZ} -",
)
_BLOCK_S, _AHEAD_S = 0.02, 0.06
_PIPE_BYTES = 4096
_WORKS_AFTER_S = 0.5  # one that finds no device has left by then
_WORTH_RESTARTING_AFTER_S = 5.0
_STUCK_AFTER_S = 3.0


class Player:
    def __init__(self) -> None:
        self.works = False
        self._sounding: Sounding = {}
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._try_each, name="sound", daemon=True)

    def play(self, sounding: Sounding) -> None:
        """No program is started until there is something to hear."""
        self._sounding = sounding
        if self._thread.ident is None and os.name == "posix":
            self._thread.start()

    def close(self) -> None:
        self._closed.set()
        if self._thread.is_alive():
            self._thread.join(1.0)

    def _try_each(self) -> None:
        for command in map(str.split, PLAYERS):
            while shutil.which(command[0]) and not self._closed.is_set():
                began_s = time.monotonic()
                with suppress(OSError):
                    self._play_through(command)
                self.works = False
                if time.monotonic() - began_s < _WORTH_RESTARTING_AFTER_S:
                    break

    def _play_through(self, command: list[str]) -> None:
        with Popen(command, bufsize=0, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL) as program:
            assert program.stdin is not None
            try:
                self._feed(program.stdin.fileno())
            finally:
                program.kill()

    def _feed(self, pipe: int) -> None:
        """In step with the clock. What the program has no room for is dropped, so no lag grows."""
        os.set_blocking(pipe, False)
        if sys.platform == "linux":
            import fcntl

            fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        mixer = Mixer()
        began_s = due_s = taken_s = time.monotonic()
        while not self._closed.wait(max(due_s - _AHEAD_S - time.monotonic(), 0)):
            block = pcm(mixer.mix(self._sounding, round(_BLOCK_S * RATE_HZ)))
            now_s = time.monotonic()
            try:
                os.write(pipe, block)
                taken_s, self.works = now_s, now_s - began_s > _WORKS_AFTER_S
            except BlockingIOError:
                if now_s - taken_s > _STUCK_AFTER_S:
                    return
            due_s = max(due_s, now_s) + _BLOCK_S

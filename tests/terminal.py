"""Runs a command on a pseudo-terminal, as a person at one would."""

import fcntl
import os
import select
import struct
import subprocess
import sys
import termios

PATIENCE_S = 120


class Terminal:
    def __init__(self, arguments, folder):
        self._far, self.near = os.openpty()
        fcntl.ioctl(self.near, termios.TIOCSWINSZ, struct.pack("4H", 45, 140, 0, 0))
        self.modes, self.shown = termios.tcgetattr(self.near), b""
        self.process = subprocess.Popen(
            [sys.executable, "-m", "screens", *map(str, arguments)],
            cwd=folder,
            env=os.environ | {"TERM": "xterm-256color"},
            preexec_fn=lambda: os.login_tty(self.near),
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()
        self.hang_up()
        os.close(self.near)

    def type(self, keys):
        os.write(self._far, keys)

    def hang_up(self):
        if self._far is not None:
            os.close(self._far)
        self._far = None

    def until(self, done):
        """Keeps reading, or the command would block on a full terminal."""
        for _ in range(PATIENCE_S * 20):
            while self._far is not None and select.select([self._far], [], [], 0)[0]:
                self.shown += os.read(self._far, 65536)
            if done():
                return
            select.select([], [], [], 0.05)
        raise AssertionError(self.shown[-2000:].decode(errors="replace"))

    def until_shown(self, words):
        self.until(lambda: words in self.shown or self.process.poll() is not None)
        self.until(lambda: True)
        assert words in self.shown, self.shown[-2000:].decode(errors="replace")

    def exit_code(self):
        self.until(lambda: self.process.poll() is not None)
        self.until(lambda: True)
        assert b"Traceback" not in self.shown, self.shown[-2000:].decode(errors="replace")
        return self.process.returncode

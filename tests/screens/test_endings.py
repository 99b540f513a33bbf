"""However a run ends, its recording opens, the terminal works and no process is left."""

import resource
import signal
import subprocess
import sys
import termios

import pytest

from hil.recording.recording import Recording
from hil.recording.verification import verify
from tests.terminal import Terminal

LEFT_THE_FULL_SCREEN = b"\x1b[?1049l"


def cycles_in(path):
    verification = verify(Recording(path))
    assert verification.difference is None
    return verification.cycles


def size_of(path):
    return path.stat().st_size if path.exists() else 0


@pytest.mark.parametrize("ending", ["ctrl-c", "hang up", "kill"])
@pytest.mark.parametrize("command", ["cab", "run"])
def test_a_run_that_is_cut_off(command, ending, tmp_path):
    path = tmp_path / "run.mcap"
    with Terminal([command, "mountain-descent", "--record", path], tmp_path) as terminal:
        terminal.until(
            lambda: size_of(path) and (command == "run" or b"EMULATOR" in terminal.shown)
        )
        begun = size_of(path)
        terminal.until(lambda: size_of(path) > begun + 3000)
        if ending == "ctrl-c":
            terminal.type(b"\x03")
        elif ending == "hang up":
            terminal.hang_up()
        else:
            terminal.process.kill()
        terminal.exit_code()
        if ending == "ctrl-c":
            assert termios.tcgetattr(terminal.near) == terminal.modes
            assert command == "run" or LEFT_THE_FULL_SCREEN in terminal.shown
    assert cycles_in(path) >= 20


def test_a_full_disk_is_one_message_and_keeps_what_fitted(tmp_path):
    def nearly_full():
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (100_000, 100_000))

    path = tmp_path / "run.mcap"
    command = [sys.executable, "-B", "-m", "screens", "run", "mountain-descent", "--record", path]
    result = subprocess.run(command, capture_output=True, text=True, preexec_fn=nearly_full)
    assert result.returncode == 2 and result.stderr.count("\n") == 1, result.stderr
    assert cycles_in(path) >= 200

"""Runs a full-screen display."""

import os
import sys
from contextlib import suppress
from typing import TYPE_CHECKING, Any, TextIO

from hal.files.bad_input import BadInput

if TYPE_CHECKING:
    from screens.themed_app import ThemedApp


def in_a_browser() -> bool:
    return "TEXTUAL_DRIVER" in os.environ


def need_a_terminal(what: str, remedy: str = "Run it in one.") -> None:
    if not in_a_browser() and not (sys.stdin and sys.stdin.isatty()):
        raise BadInput(f"{what} needs a terminal", remedy)


class Unfailing:
    """A terminal that may vanish.

    Textual's writer thread dies of a failed write. Its queue then fills, and the display waits on
    it for ever, with the recording still open.
    """

    def __init__(self, terminal: TextIO | None) -> None:
        self._terminal: Any = terminal

    def __getattr__(self, name: str) -> Any:
        return getattr(self._terminal, name)

    def write(self, text: str) -> None:
        with suppress(OSError):
            self._terminal.write(text)

    def flush(self) -> None:
        with suppress(OSError):
            self._terminal.flush()


async def show(app: "ThemedApp[None]") -> None:
    """An error that ended the display is raised once the terminal has been put back."""
    terminal = sys.__stderr__  # where Textual draws
    vars(sys)["__stderr__"] = Unfailing(terminal)
    try:
        await app.run_async()
    finally:
        vars(sys)["__stderr__"] = terminal
    if app.error:
        raise app.error
    if app.return_code:
        sys.exit(app.return_code)

"""Runs a full-screen display."""

import os
import sys
from typing import TYPE_CHECKING

from hal.files.bad_input import BadInput

if TYPE_CHECKING:
    from screens.themed_app import ThemedApp


def in_a_browser() -> bool:
    return "TEXTUAL_DRIVER" in os.environ


def need_a_terminal(what: str, remedy: str = "Run it in one.") -> None:
    if not in_a_browser() and not (sys.stdin and sys.stdin.isatty()):
        raise BadInput(f"{what} needs a terminal", remedy)


async def show(app: "ThemedApp[None]") -> None:
    """An error that ended the display is raised once the terminal has been put back."""
    await app.run_async()
    if app.error:
        raise app.error
    if app.return_code:
        sys.exit(app.return_code)

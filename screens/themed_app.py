"""What every full-screen display shares."""

from typing import TypeVar

from textual.app import App
from textual.binding import Binding

from screens.cab.theme import THEME

Result = TypeVar("Result")


class ThemedApp(App[Result]):
    ENABLE_COMMAND_PALETTE = False
    BINDINGS = [Binding("ctrl+c", "quit", show=False, priority=True)]

    def __init__(self) -> None:
        super().__init__()
        self.register_theme(THEME)
        self.theme = THEME.name
        self.error: Exception | None = None

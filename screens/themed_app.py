"""What every full-screen display shares."""

import os
from functools import partial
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

    def on_load(self) -> None:
        if self.is_web:  # the server tells us when to go, unless it is killed
            self.set_interval(1.0, partial(self._leave_without, os.getppid()))

    def _leave_without(self, server_id: int) -> None:
        if os.getppid() != server_id:
            self.exit()

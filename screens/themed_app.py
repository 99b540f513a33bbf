"""What every full-screen display shares."""

import os
from typing import TypeVar

from textual.app import App
from textual.binding import Binding

from screens.theme import THEME

Result = TypeVar("Result")


class ThemedApp(App[Result]):
    ENABLE_COMMAND_PALETTE = False
    BINDINGS = [Binding("ctrl+c", "quit", show=False, priority=True)]

    def __init__(self) -> None:
        super().__init__()
        self.register_theme(THEME)
        self.theme = THEME.name
        self.error: Exception | None = None
        self._parent_id = os.getppid()

    def on_mount(self) -> None:
        if self.is_web:  # the server tells us when to go, unless it is killed
            self.set_interval(1.0, self._leave_without_the_server)

    def _leave_without_the_server(self) -> None:
        if os.getppid() != self._parent_id:
            self.exit()

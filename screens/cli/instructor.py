"""`headend instructor`."""

import asyncio

from screens.cli.terminal import need_a_terminal, show
from screens.desk.app import DeskApp


def open_desk() -> None:
    need_a_terminal("the desk")
    asyncio.run(show(DeskApp()))

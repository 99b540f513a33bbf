"""`headend instructor`."""

import asyncio

from screens.cli.terminal import need_a_terminal, show
from screens.desk.app import DeskApp
from screens.web.lifeline import Lifeline


def open_desk() -> None:
    need_a_terminal("the desk")
    Lifeline()  # if it is served
    asyncio.run(show(DeskApp()))

"""Shows the desk each run whose browser has closed. No cab is open to answer for it."""

import asyncio
import time
from contextlib import suppress
from functools import partial

from hil.training.desk_line import answering
from hil.training.messages import Order, Status
from screens.web.tickets import Ticket

SHOWN_FOR_S = 12 * 3600.0
_MOST_SHOWN = 100


class WaitingRoom:
    def __init__(self) -> None:
        self._lines: dict[str, asyncio.Task[None]] = {}

    def enter(self, ticket: Ticket) -> None:
        self.leave(ticket)
        with suppress(OSError, ValueError):  # its cab never opened
            left_s = SHOWN_FOR_S - (time.time() - ticket.last_status.stat().st_mtime)
            status = Status.model_validate_json(ticket.last_status.read_bytes())
            if left_s > 0 and not ticket.ended:
                self._lines[ticket.key] = asyncio.create_task(_answer_for(status, left_s))
        for key in [*self._lines][:-_MOST_SHOWN]:
            self._lines.pop(key).cancel()

    def leave(self, ticket: Ticket) -> None:
        if line := self._lines.pop(ticket.key, None):
            line.cancel()

    async def close(self) -> None:
        lines, self._lines = [*self._lines.values()], {}
        for line in lines:
            line.cancel()
        await asyncio.gather(*lines, return_exceptions=True)


async def _answer_for(status: Status, seconds: float) -> None:
    async with answering(partial(_answer, status)):
        await asyncio.sleep(seconds)


def _answer(status: Status, order: Order) -> Status:
    only_asks = order == Order(secret=order.secret)
    refusal = f"{status.trainee} has closed the browser. The run takes no order until it is open."
    news = {"state": "waiting", "refusal": "" if only_asks else refusal, "unanswered": []}
    return status.model_copy(update=news)

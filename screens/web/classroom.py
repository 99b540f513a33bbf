"""The pages of a class: signing in, a cab, its debrief, and the instructor's own."""

import asyncio
import re
import secrets
import shlex
import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime
from functools import partial
from pathlib import Path

from aiohttp import web
from jinja2 import Environment, PackageLoader
from textual_serve.server import Server

from hal.files.bad_input import BadInput
from hil.recording.debrief import Debrief, debrief_of
from hil.training.messages import LONGEST_NAME
from screens.debrief.page import debrief_page
from screens.web.access import DESK

_MOST_TICKETS = 10_000
_CLOSES_WITHIN_S = 3.0  # the browser hears that a cab has closed before its recording is whole


@dataclass
class _Ticket:
    trainee: str
    lesson: str
    recording: Path
    used: bool = False
    left: asyncio.Event = field(default_factory=asyncio.Event)


class Classroom:
    def __init__(self, lessons: Mapping[str, str], out: Path, seats: int, exam: bool) -> None:
        """`lessons` gives each title by the name or path that `headend cab` takes."""
        self._lessons, self._out, self._seats, self._exam = lessons, out, seats, exam
        self._pages = Environment(loader=PackageLoader("screens.web", ""), autoescape=True)
        self._tickets: dict[str, _Ticket] = {}
        self._driving: set[str] = set()

    def routes(self) -> list[web.AbstractRouteDef]:
        return [
            web.get("/", self._sign_in),
            web.post("/", self._issue_ticket),
            web.get("/cab/{ticket}", self._cab),
            web.get("/cab/{ticket}/socket", self._cab_socket),
            web.get("/cab/{ticket}/debrief", self._debrief),
            web.get(DESK, self._desk),
            web.get(f"{DESK}/socket", partial(_terminal, ["instructor"])),
            web.get(f"{DESK}/class", self._class),
            web.static("/static", Server("").statics_path),
        ]

    async def _sign_in(self, request: web.Request) -> web.Response:
        titles = self._lessons.values()
        return self._page("sign_in.html", titles=titles, longest=LONGEST_NAME, exam=self._exam)

    async def _issue_ticket(self, request: web.Request) -> web.Response:
        form = await request.post()
        trainee = " ".join(str(form.get("trainee", "")).split())
        lesson = {str(n): name for n, name in enumerate(self._lessons)}.get(str(form.get("lesson")))
        if not (trainee.isprintable() and 0 < len(trainee) <= LONGEST_NAME and lesson):
            text = f"Give a name of up to {LONGEST_NAME} characters, and choose a lesson."
            raise web.HTTPBadRequest(text=text)
        if len(self._driving) >= self._seats or len(self._tickets) >= _MOST_TICKETS:
            raise web.HTTPServiceUnavailable(text="Every cab is taken. Ask your instructor.")
        letters = "-".join(re.findall(r"[A-Za-z0-9]+", f"{trainee} {Path(lesson).stem}"))
        name = f"{datetime.now():%Y%m%d-%H%M%S}-{letters[:100]}-{secrets.token_hex(2)}.mcap"
        self._tickets[key := secrets.token_hex(16)] = _Ticket(trainee, lesson, self._out / name)
        raise web.HTTPSeeOther(f"/cab/{key}")

    async def _cab(self, request: web.Request) -> web.Response:
        ticket = self._ticket(request)
        if ticket.used:  # coming back must not begin again over the recording
            raise web.HTTPSeeOther(f"{request.path}/debrief")
        links = {"Read the debrief": f"{request.path}/debrief", "Take another lesson": "/"}
        return self._page("terminal.html", title=ticket.trainee, path=request.path, links=links)

    async def _cab_socket(self, request: web.Request) -> web.WebSocketResponse:
        ticket, key = self._ticket(request), request.match_info["ticket"]
        if ticket.used or len(self._driving) >= self._seats:
            raise web.HTTPConflict(text="This cab is taken.")
        ticket.used = True
        self._driving.add(key)
        options = [f"--record={ticket.recording}", "--drive", *["--exam"] * self._exam]
        try:
            return await _terminal(
                ["cab", f"--trainee={ticket.trainee}", *options, "--", ticket.lesson], request
            )
        finally:
            self._driving.discard(key)
            ticket.left.set()

    async def _debrief(self, request: web.Request) -> web.Response:
        ticket = self._ticket(request)
        if ticket.used:
            with suppress(TimeoutError):
                await asyncio.wait_for(ticket.left.wait(), _CLOSES_WITHIN_S)
        if self._exam and request.match_info["ticket"] in self._driving:
            raise web.HTTPConflict(text="The debrief comes after the exam. Leave the cab first.")
        return await _debriefs([ticket.recording])

    async def _desk(self, request: web.Request) -> web.Response:
        links = {"Read the class's debriefs": f"{DESK}/class", "Open the desk again": DESK}
        return self._page("terminal.html", title="Desk", path=DESK, links=links)

    async def _class(self, request: web.Request) -> web.Response:
        return await _debriefs([each.recording for each in self._tickets.values()])

    def _ticket(self, request: web.Request) -> _Ticket:
        if (ticket := self._tickets.get(request.match_info["ticket"])) is None:
            raise web.HTTPNotFound(text="There is no such cab. Sign in again.")
        return ticket

    def _page(self, name: str, **values: object) -> web.Response:
        text = self._pages.get_template(name).render(values)
        return web.Response(text=text, content_type="text/html")


async def _terminal(arguments: list[str], request: web.Request) -> web.WebSocketResponse:
    """Runs a command of ours for as long as the browser's socket is open."""
    command = shlex.join(["exec", sys.executable, "-P", "-m", "screens", *arguments])
    return await Server(command).handle_websocket(request)


async def _debriefs(paths: list[Path]) -> web.Response:
    def page() -> str | None:
        debriefs: list[Debrief] = []
        for path in paths:
            with suppress(BadInput):  # that cab has not begun
                debriefs.append(debrief_of(path))
        return debrief_page(debriefs) if debriefs else None

    if (text := await asyncio.to_thread(page)) is None:
        raise web.HTTPNotFound(text="Nothing has been recorded yet.")
    return web.Response(text=text, content_type="text/html")

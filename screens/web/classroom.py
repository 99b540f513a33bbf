"""The pages of a class: signing in, a cab, its debrief, and the instructor's own."""

import asyncio
import sys
from collections import defaultdict
from collections.abc import Mapping
from pathlib import Path

from aiohttp import web
from jinja2 import Environment, PackageLoader
from textual_serve.server import Server

from hal.files.bad_input import BadInput
from hil.recording.debrief import Debrief, debrief_of
from hil.training.messages import LONGEST_NAME
from screens.debrief.page import debrief_page
from screens.web.access import DESK
from screens.web.sound import sound_script
from screens.web.terminal import TAKEN_OVER, Terminal
from screens.web.tickets import Ticket, Tickets
from screens.web.waiting_room import WaitingRoom

_MOST_TICKETS = 10_000
_LATEST = "headend_cab"  # a cookie, with the key of this browser's latest run
_KEPT_S = 7 * 24 * 3600
_FULL = "Every cab is taken. Ask your instructor."


class Classroom:
    def __init__(self, lessons: Mapping[str, str], out: Path, seats: int, exam: bool) -> None:
        """`lessons` gives each title by the name or path that `headend cab` takes."""
        self._lessons, self._out, self._seats, self._exam = lessons, out, seats, exam
        self._pages = Environment(loader=PackageLoader("screens.web", ""), autoescape=True)
        self._tickets = Tickets(out)
        self._driving: dict[str, Terminal] = {}
        self._desks: set[Terminal] = set()
        self._turns = defaultdict[str, asyncio.Lock](asyncio.Lock)  # one process to a ticket
        self._waiting = WaitingRoom()

    def open(self) -> None:
        """Shows the desk the runs that the last server left waiting."""
        for ticket in self._tickets.opened():
            self._waiting.enter(ticket)

    def routes(self) -> list[web.AbstractRouteDef]:
        return [
            web.get("/", self._sign_in),
            web.post("/", self._issue_ticket),
            web.get("/cab/{ticket}", self._cab),
            web.get("/cab/{ticket}/socket", self._cab_socket),
            web.get("/cab/{ticket}/free", self._free),
            web.get("/cab/{ticket}/debrief", self._debrief),
            web.get(DESK, self._desk),
            web.get(f"{DESK}/socket", self._desk_socket),
            web.get(f"{DESK}/class", self._class),
            web.get("/sound.js", sound_script),
            web.static("/static", Server("").statics_path),
        ]

    async def dismiss(self) -> None:
        """Closes every cab, so that each recording is whole and each run can be taken up again."""
        for terminal in (*self._driving.values(), *self._desks):
            terminal.stop()
        for turn in [*self._turns.values()]:
            async with turn:
                pass
        await self._waiting.close()

    async def _sign_in(self, request: web.Request) -> web.Response:
        latest = self._tickets.find(request.cookies.get(_LATEST, ""))
        return self._page(
            "sign_in.html",
            titles=self._lessons.values(),
            longest=LONGEST_NAME,
            exam=self._exam,
            waiting=None if latest is None or latest.ended else latest,
        )

    async def _issue_ticket(self, request: web.Request) -> web.Response:
        form = await request.post()
        trainee = " ".join(str(form.get("trainee", "")).split())
        lesson = {str(n): name for n, name in enumerate(self._lessons)}.get(str(form.get("lesson")))
        if not (trainee.isprintable() and 0 < len(trainee) <= LONGEST_NAME and lesson):
            text = f"Give a name of up to {LONGEST_NAME} characters, and choose a lesson."
            raise web.HTTPBadRequest(text=text)
        if len(self._driving) >= self._seats or len(self._tickets) >= _MOST_TICKETS:
            raise web.HTTPServiceUnavailable(text=_FULL)
        try:
            key = self._tickets.issue(trainee, lesson, self._exam).key
        except OSError as error:
            text = f"Your run cannot be kept ({error.strerror}). Tell your instructor."
            raise web.HTTPServiceUnavailable(text=text) from None
        onward = web.HTTPSeeOther(f"/cab/{key}")
        onward.set_cookie(_LATEST, key, max_age=_KEPT_S, httponly=True, samesite="Lax")
        raise onward

    async def _cab(self, request: web.Request) -> web.Response:
        ticket, path = self._ticket(request), request.path
        if ticket.ended:
            raise web.HTTPSeeOther(f"{path}/debrief")
        self._need_a_seat(ticket)
        links = {"Read the debrief": f"{path}/debrief", "Take another lesson": "/"}
        return self._page("terminal.html", title=ticket.trainee, path=path, links=links, cab=True)

    async def _cab_socket(self, request: web.Request) -> web.WebSocketResponse:
        ticket, terminal = self._ticket(request), Terminal(request)
        if ticket.ended:
            raise web.HTTPConflict(text="This run has ended.")
        if not terminal.socket.can_prepare(request):
            raise web.HTTPBadRequest(text="This address is for the cab's page to use.")
        self._need_a_seat(ticket)
        if earlier := self._driving.get(ticket.key):
            earlier.stop(TAKEN_OVER)
        self._driving[ticket.key] = terminal
        self._waiting.leave(ticket)
        try:
            turn = self._turns[ticket.key]
            await terminal.run("screens.cli.served_cab", str(ticket.path), turn=turn)
        finally:
            if self._driving.get(ticket.key) is terminal:
                del self._driving[ticket.key]
                self._waiting.enter(ticket)
        return terminal.socket

    async def _free(self, request: web.Request) -> web.Response:
        """A page that lost its socket asks, so as not to take the cab from a tab that is in use."""
        ticket = self._ticket(request)
        self._need_a_seat(ticket)
        if (terminal := self._driving.get(ticket.key)) and not terminal.silent:
            raise web.HTTPConflict(text="This cab is open in another tab.")
        return web.Response(status=204)

    async def _debrief(self, request: web.Request) -> web.Response:
        ticket = self._ticket(request)
        if ticket.exam and not ticket.ended:
            raise web.HTTPConflict(
                text="The debrief comes after the exam. Finish or quit it first."
            )
        return await _debriefs([ticket.recording])

    async def _desk(self, request: web.Request) -> web.Response:
        links = {"Read the class's debriefs": f"{DESK}/class", "Open the desk again": DESK}
        return self._page("terminal.html", title="Desk", path=DESK, links=links, cab=False)

    async def _desk_socket(self, request: web.Request) -> web.WebSocketResponse:
        self._desks.add(terminal := Terminal(request))
        try:
            await terminal.run("screens", "instructor")
        finally:
            self._desks.discard(terminal)
        return terminal.socket

    async def _class(self, request: web.Request) -> web.Response:
        return await _debriefs(sorted(self._out.glob("*.mcap")))

    def _ticket(self, request: web.Request) -> Ticket:
        if (ticket := self._tickets.find(request.match_info["ticket"])) is None:
            raise web.HTTPNotFound(text="There is no such cab. Sign in again.")
        return ticket

    def _need_a_seat(self, ticket: Ticket) -> None:
        if ticket.key not in self._driving and len(self._driving) >= self._seats:
            raise web.HTTPServiceUnavailable(text=_FULL)

    def _page(self, name: str, **values: object) -> web.Response:
        text = self._pages.get_template(name).render(values)
        headers = {"Cache-Control": "no-store"}  # or Back shows a cab that is long gone
        return web.Response(text=text, content_type="text/html", headers=headers)


async def _debriefs(paths: list[Path]) -> web.Response:
    def page() -> str | None:
        debriefs: list[Debrief] = []
        for path in filter(Path.exists, paths):
            try:
                debriefs.append(debrief_of(path))
            except BadInput as error:
                print(f"headend: {error}", file=sys.stderr, flush=True)
        return debrief_page(debriefs) if debriefs else None

    if (text := await asyncio.to_thread(page)) is None:
        raise web.HTTPNotFound(text="Nothing has been recorded yet.")
    return web.Response(text=text, content_type="text/html")

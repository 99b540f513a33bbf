"""The desk: every open cab, one of them in detail, and the orders that can be sent."""

import asyncio
import json
from pathlib import Path

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal
from textual.widgets import Footer, Input, Static

from hil.training.classroom import call, roll_call
from hil.training.messages import Order, Status
from screens.cab.paper_sheet import PaperSheet
from screens.cab.picker import Picker
from screens.cab.session import Paper
from screens.cab.title_bar import NOTICE
from screens.desk import drafts, radio_part
from screens.desk.line_plot import LinePlot, line_title
from screens.desk.roster import COLUMNS, Roster
from screens.desk.timeline import Timeline
from screens.desk.train_plot import TrainPlot, train_title
from screens.elapsed import elapsed, seconds_in
from screens.themed_app import ThemedApp

REFRESH_S = 0.5
_BACK_S = 60.0
_ASKS = {
    "step": "Edit this step, or press Enter to send it",
    "say": "Words for the cab's radio",
    radio_part.GRANT_IN_WORDS: "Your words, which grant the call",
    radio_part.REFUSE_IN_WORDS: "Your words, which refuse the call",
    "back": "Go back to this time",
}


class DeskApp(ThemedApp[None]):
    CSS_PATH = "desk.tcss"
    AUTO_FOCUS = "Roster, OptionList, VerticalScroll"
    BINDINGS = [
        Binding("s", "draft('signals')", "signal"),
        Binding("w", "draft('switches')", "switch"),
        Binding("b", "draft('bulletins')", "bulletin"),
        Binding("f", "draft('faults')", "fault"),
        Binding("m", "ask('say')", "message"),
        Binding("t", "radio", "radio"),
        Binding("p", "pause", "pause"),
        Binding("g", "go_back", "go back"),
        Binding("a", "all", "all"),
        Binding("question_mark", "explain", "columns"),
        Binding("colon", "ask('step')", show=False),
        Binding("escape", "put_away", show=False),
        Binding("q", "quit", "quit"),
    ]

    def __init__(self) -> None:
        super().__init__()
        self._cabs: dict[Path, Status] = {}
        self._to_all, self._asked = False, "step"
        self._roster, self._plot, self._line = Roster(), TrainPlot(), Input(select_on_focus=False)
        self._ahead, self._calls = LinePlot(), Timeline(id="calls")
        self._findings, self._events, self._heading = Timeline(), Timeline(), Static(id="heading")

    @property
    def _status(self) -> Status | None:
        return self._cabs.get(self._roster.chosen or Path())

    def compose(self) -> ComposeResult:
        self._findings.border_title, self._events.border_title = "FINDINGS", "EVENTS"
        yield from (self._heading, self._roster, self._ahead, self._plot)
        yield self._calls
        yield Horizontal(self._findings, self._events)
        yield from (self._line, Footer(compact=True))

    def on_mount(self) -> None:
        self.run_worker(self._keep_calling())

    async def call_the_roll(self) -> None:
        self._cabs = await roll_call()
        self._roster.show(self._cabs)
        status, whom = self._status, "ALL CABS" if self._to_all else "the chosen cab"
        self._heading.update(f"HEADEND DESK   Orders go to {whom}   {NOTICE}")
        self._plot.border_title, self._ahead.border_title = train_title(status), line_title(status)
        self._plot.show(status)
        self._ahead.show(status)
        self._findings.show(status.findings if status else [])
        self._events.show(status.events if status else [])
        self._calls.show(status.calls if status else [])
        self._calls.border_title = radio_part.heading(status, self._cabs.values())
        self._calls.display = bool(status and (status.calls or status.by_hand)) or any(
            each.unanswered for each in self._cabs.values()
        )

    def action_radio(self) -> None:
        async def send(choice: str | None) -> None:
            if choice in _ASKS:
                self.action_ask(choice)
            elif choice == radio_part.JOBS and self._status:
                self.push_screen(Picker("THE GROUND CREW", radio_part.jobs(self._status)), send)
            elif choice:
                await self._send(Order(step=choice))

        if self._status:
            self.push_screen(Picker("THE RADIO", radio_part.menu(self._status)), send)

    def action_draft(self, what: str) -> None:
        def edit(step: str | None) -> None:
            if step:
                self.action_ask("step", step)

        if self._status and (menu := getattr(drafts, what)(self._status)):
            self.push_screen(Picker(what.upper(), menu), edit)
        else:
            self.notify(f"There are no {what} to choose from.")

    def action_ask(self, what: str, draft: str = "") -> None:
        line, self._asked = self._line, what
        line.border_title, line.value, line.display = _ASKS[what], draft, True
        line.cursor_position = len(draft)
        line.focus()

    def action_explain(self) -> None:
        lines = (f"{heading:<8}{meaning}" for heading, meaning in COLUMNS.items())
        self.push_screen(PaperSheet(Paper("THE COLUMNS", "\n".join(lines))))

    def action_put_away(self) -> None:
        self._line.display = False
        self._roster.focus()

    def action_go_back(self) -> None:
        if self._status:
            self.action_ask("back", elapsed(max(0.0, self._status.t_s - _BACK_S)))

    def action_all(self) -> None:
        self._to_all = not self._to_all

    async def action_pause(self) -> None:
        if self._status:
            await self._send(Order(paused=self._status.state != "paused"))

    async def on_input_submitted(self, event: Input.Submitted) -> None:
        if self._asked in (radio_part.GRANT_IN_WORDS, radio_part.REFUSE_IN_WORDS):
            order = Order(step=radio_part.in_words(self._asked, event.value))
        elif self._asked != "back":
            said = f"radio = {json.dumps(event.value, ensure_ascii=False)}"
            order = Order(step=event.value if self._asked == "step" else said)
        elif (back_to_s := seconds_in(event.value)) is not None:
            order = Order(back_to_s=back_to_s)
        else:
            self.notify("Give minutes and seconds, as 2:30.", severity="error")
            return
        if await self._send(order):
            self.action_put_away()

    async def _send(self, order: Order) -> bool:
        cabs = [cab for cab in self._cabs if self._to_all or cab == self._roster.chosen]
        answers = await asyncio.gather(*(call(cab, order) for cab in cabs))
        refusals = {each.refusal if each else "A cab did not answer." for each in answers} - {""}
        for refusal in refusals:
            self.notify(refusal, severity="error", markup=False)
        return not refusals

    async def _keep_calling(self) -> None:
        while True:
            await self.call_the_roll()
            await asyncio.sleep(REFRESH_S)

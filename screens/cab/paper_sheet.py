"""A page to read: a briefing, or the findings."""

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.screen import ModalScreen
from textual.widgets import Static

from screens.cab.session import Paper


class PaperSheet(ModalScreen[None]):
    BINDINGS = [Binding("enter,escape,e,q", "dismiss", "close")]

    def __init__(self, paper: Paper) -> None:
        super().__init__()
        self._paper = paper

    def compose(self) -> ComposeResult:
        sheet = VerticalScroll(Static(self._paper.text, markup=False), classes="sheet paper")
        sheet.border_title, sheet.border_subtitle = Text(self._paper.title), "Enter closes"
        yield sheet

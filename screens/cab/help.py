"""The page of keys."""

from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import VerticalScroll
from textual.keys import format_key
from textual.screen import ModalScreen
from textual.widgets import Static

from screens.cab.keys import DRIVING_KEYS


class Help(ModalScreen[None]):
    BINDINGS = [Binding("escape,question_mark,q", "dismiss", "close")]

    def __init__(self, keys: list[Binding]) -> None:
        super().__init__()
        self._keys = keys

    def compose(self) -> ComposeResult:
        entries = [
            f"{format_key(each.key.split(',')[0]):>5}  {each.tooltip}" for each in self._keys
        ]
        driving = self._keys is DRIVING_KEYS
        entries += ["  1–8  the soft keys"] * driving
        half = (len(entries) + 1) // 2
        columns = list(zip(entries[:half], [*entries[half:], ""], strict=False))
        width = max(map(len, entries[:half])) + 1
        text = "\n".join(f"{left:<{width}}{right}" for left, right in columns)
        if driving:
            text += "\n Arrows work the throttle and brake. Click any handle, lamp or soft key."
        page = VerticalScroll(Static(text, markup=False), classes="sheet keys")
        page.border_title, page.border_subtitle = "KEYS", "Esc closes"
        yield page

    def on_click(self) -> None:
        self.dismiss()

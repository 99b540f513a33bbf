"""The radio's menu: a page of calls for each of those who can be called."""

from collections.abc import Mapping

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.screen import ModalScreen
from textual.widgets import OptionList

GROUND_CREW, SWITCHING_PAGE = "ground crew", "switching"


class RadioMenu(ModalScreen[tuple[str, str]]):
    """Given each party's calls, it opens at the first party, and returns a party and a call."""

    BINDINGS = [
        Binding("escape,q", "dismiss", "close"),
        Binding("d", "turn_to('dispatcher')", show=False),
        Binding("f", "turn_to('foreman')", show=False),
        Binding("g", f"turn_to('{GROUND_CREW}')", show=False),
        Binding("s", f"turn_to('{SWITCHING_PAGE}')", show=False),
        Binding("right,t", "turn(1)", show=False, priority=True),
        Binding("left", "turn(-1)", show=False, priority=True),
    ]

    def __init__(self, pages: Mapping[str, Mapping[str, str]]) -> None:
        super().__init__()
        self._pages, self._party = pages, next(iter(pages))
        self._options = OptionList(classes="sheet")

    def compose(self) -> ComposeResult:
        keys = " ".join(each[0] for each in sorted(self._pages))
        self._options.border_subtitle = f"← → or {keys}: page · Enter calls · Esc closes"
        yield self._options

    def on_mount(self) -> None:
        self.action_turn_to(self._party)

    def action_turn(self, by: int) -> None:
        parties = sorted(self._pages)
        self.action_turn_to(parties[(parties.index(self._party) + by) % len(parties)])

    def action_turn_to(self, party: str) -> None:
        if party in self._pages:
            self._party, options = party, self._options
            names = (f"▸{e.upper()}◂" if e == party else e for e in sorted(self._pages))
            options.border_title = f"RADIO: {' · '.join(names)}"
            options.clear_options().add_options(map(Text, self._pages[party].values()))
            options.highlighted = 0

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.dismiss((self._party, list(self._pages[self._party])[event.option_index]))

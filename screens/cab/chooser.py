"""Offers the built-in scenarios."""

from collections.abc import Mapping

from rich.table import Table
from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Footer, OptionList, Static
from textual.widgets.option_list import Option

from screens.cab.title_bar import NOTICE
from screens.themed_app import ThemedApp


class Chooser(ThemedApp[tuple[str, bool]]):
    """Returns the scenario's name, and whether the person drives it."""

    CSS_PATH = "chooser.tcss"
    BINDINGS = [
        Binding("enter", "choose(True)", "drive", priority=True),
        Binding("w", "choose(False)", "watch it run as written"),
        Binding("q,escape", "quit", "quit"),
    ]

    def __init__(self, shelves: Mapping[str, Mapping[str, tuple[str, str]]]) -> None:
        """Under each heading, each scenario's title and briefing, by its name."""
        super().__init__()
        self._shelves = shelves
        self._briefings = {name: e[1] for shelf in shelves.values() for name, e in shelf.items()}

    def compose(self) -> ComposeResult:
        yield Static(f"HEADEND   Choose a run   {NOTICE}", id="heading")
        name_width, options = max(map(len, self._briefings)), list[Option]()
        for heading, shelf in self._shelves.items():
            options.append(Option(Text("\n" * bool(options) + heading), disabled=True))
            options += (Option(_row(name, name_width, e[0]), name) for name, e in shelf.items())
        yield OptionList(*options)
        yield Static(id="briefing", markup=False)
        yield Footer()

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        self.query_one("#briefing", Static).update(self._briefings[event.option_id or ""])
        if event.option_index == 1:
            event.option_list.scroll_home(animate=False)  # to show the first heading

    def on_option_list_option_selected(self) -> None:
        self.action_choose(True)

    def action_choose(self, drive: bool) -> None:
        if (option := self.query_one(OptionList).highlighted_option) and option.id:
            self.exit((option.id, drive))


def _row(name: str, name_width: int, title: str) -> Table:
    """A long title wraps within its own column."""
    row = Table.grid(padding=(0, 2))
    row.add_column(width=name_width + 1, style="dim")
    row.add_column()
    row.add_row(Text(f" {name}"), Text(title))
    return row

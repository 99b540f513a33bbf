"""Offers the built-in scenarios."""

from collections.abc import Mapping

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.widgets import Footer, OptionList, Static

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

    def __init__(self, scenarios: Mapping[str, tuple[str, str]]) -> None:
        """Each scenario's title and briefing, by its name."""
        super().__init__()
        self._scenarios = scenarios

    def compose(self) -> ComposeResult:
        yield Static(f"HEADEND   Choose a run   {NOTICE}", id="heading")
        titles = (
            Text.assemble((f"{name:<27}", "dim"), each[0]) for name, each in self._scenarios.items()
        )
        yield OptionList(*titles)
        yield Static(id="briefing", markup=False)
        yield Footer()

    def on_option_list_option_highlighted(self, event: OptionList.OptionHighlighted) -> None:
        self.query_one("#briefing", Static).update(
            list(self._scenarios.values())[event.option_index][1]
        )

    def on_option_list_option_selected(self) -> None:
        self.action_choose(True)

    def action_choose(self, drive: bool) -> None:
        self.exit((list(self._scenarios)[self.query_one(OptionList).highlighted or 0], drive))

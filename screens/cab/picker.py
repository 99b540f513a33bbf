"""A list to choose one thing from."""

from collections.abc import Mapping

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.screen import ModalScreen
from textual.widgets import OptionList


class Picker(ModalScreen[str]):
    """Given each choice's words by its name, it returns the name."""

    BINDINGS = [Binding("escape,q", "dismiss", "close")]

    def __init__(self, title: str, choices: Mapping[str, str], classes: str = "") -> None:
        super().__init__(classes=classes)
        self._title, self._choices = title, choices

    def compose(self) -> ComposeResult:
        options = OptionList(*map(Text, self._choices.values()), classes="sheet")
        options.border_title, options.border_subtitle = self._title, "Enter chooses · Esc closes"
        yield options

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.dismiss(list(self._choices)[event.option_index])

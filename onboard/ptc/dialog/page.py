"""One screenful of the dialog with the crew."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

SOFT_KEYS = 8

Action = Callable[[], "Screen | None"]


@dataclass(frozen=True)
class Page:
    """Pressing a key runs its action, which returns the next screen or None for the main one."""

    prompt: str = ""
    keys: Mapping[str, Action] = field(default_factory=dict)
    lines: tuple[str, ...] = ()
    switch: str = ""  # the switch that the prompt is about, which flashes (CSX PTC item 22)
    audible: bool = False
    penalty: str | None = None


# Called each time it is needed, so that it follows the train. It may hand over to another.
Screen = Callable[[], "Page | Screen | None"]


def leave() -> None:
    """The action that only goes back to the main screen."""


def question(prompt: str, yes: Action) -> Screen:
    return lambda: Page(prompt, {"YES": yes, "NO": leave})

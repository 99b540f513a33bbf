"""What cannot be done over a wire."""

from collections.abc import Callable
from typing import Protocol


class Hand(Protocol):
    """Each call returns at once. The check then watches the wires for it to be done."""

    def move(self, control: str, position: object) -> None: ...
    def press(self, button: str) -> None: ...
    def cycle_power(self) -> None: ...


class Operator:
    """A person, who is asked."""

    def __init__(self, ask: Callable[[str], None]) -> None:
        self._ask = ask

    def move(self, control: str, position: object) -> None:
        if isinstance(position, bool):
            self._ask(f"Turn the {control} {'on, and hold it' if position else 'off'}.")
        else:
            self._ask(f"Put the {control} handle at {str(position).replace('_', ' ')}.")

    def press(self, button: str) -> None:
        self._ask(f"Press the {button.replace('_', ' ')} button once.")

    def cycle_power(self) -> None:
        self._ask("Turn the device off, wait two seconds, and turn it on.")

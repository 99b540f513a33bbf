"""Changes a set of numbers with the soft keys."""

from collections.abc import Callable, Mapping
from functools import partial

from onboard.ptc.dialog.page import Page, Screen


class Editor:
    """`ranges` gives each number's step, least value and greatest value."""

    def __init__(
        self,
        prompt: str,
        values: Mapping[str, int],
        ranges: Mapping[str, tuple[int, int, int]],
        done: Callable[[dict[str, int]], Screen | None],
    ) -> None:
        self._prompt, self._values, self._ranges, self._done = prompt, dict(values), ranges, done
        self._names = list(values)

    def __call__(self) -> Page:
        name = self._names[0]
        step = self._ranges[name][0]
        steps = {"MORE": step, "LESS": -step, "MUCH MORE": 10 * step, "MUCH LESS": -10 * step}
        return Page(
            f"{self._prompt}: {name} {self._values[name]}",
            {
                **{label: partial(self._change, by) for label, by in steps.items()},
                "NEXT": self._next,
                "DONE": lambda: self._done(self._values),
            },
            tuple(f"{'▶ ' * (each == name)}{each} {value}" for each, value in self._values.items()),
        )

    def _change(self, by: int) -> Screen:
        name = self._names[0]
        _, least, greatest = self._ranges[name]
        self._values[name] = min(max(self._values[name] + by, least), greatest)
        return self

    def _next(self) -> Screen:
        self._names.append(self._names.pop(0))
        return self

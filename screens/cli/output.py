"""Where the commands print: results to standard output, progress to standard error."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from rich.console import Console
from rich.progress import (
    BarColumn,
    Progress,
    SpinnerColumn,
    TaskProgressColumn,
    TextColumn,
    TimeElapsedColumn,
)
from rich.text import Text


def console() -> Console:
    return Console(markup=False, emoji=False, highlight=False)


@contextmanager
def plot(title: str, rows: int = 14) -> Iterator[None]:
    """Prints what is drawn with plotext within it."""
    import plotext

    out = console()
    plotext.clear_figure()
    plotext.theme("clear")
    plotext.plot_size(min(out.width, 120), rows)
    plotext.title(title)
    yield
    out.print(Text.from_ansi(plotext.build()), no_wrap=True)


def print_json(result: Mapping[str, object]) -> None:
    print(json.dumps(result, allow_nan=False))


def progress() -> Progress:
    errors = Console(stderr=True)
    columns = (
        SpinnerColumn(),
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
    )
    return Progress(*columns, console=errors, transient=True, disable=not errors.is_terminal)

"""Lets `--rig` stand for `--headend-rig` in a project that has no `--rig` of its own.

It is never registered, since pytest would then refuse the project's, which may come as late as
collection.
"""

from pathlib import Path
from typing import Any

import pytest

OPTION = "--headend-rig"
_SHORT = "--rig"


def accept_short_form(config: pytest.Config, parser: pytest.Parser, args: list[str]) -> None:
    """Rewrites `args`. Call it once the first conftest files have added their options."""
    if _is_claimed(parser) or (longhand := _spelled_out(args)) == args:
        return
    # pytest took the FILE of `--rig FILE` for a test, and sought conftest files only there.
    known = config.known_args_namespace
    tests = parser.parse_known_args(longhand).file_or_dir
    if tests != known.file_or_dir:
        known.file_or_dir = tests
        config.pytest_load_initial_conftests(config)
    if not _is_claimed(parser):
        args[:] = longhand


def lend_value(config: pytest.Config) -> None:
    """Makes `getoption("rig")` and `getoption("--rig")` give the file, until either is claimed."""
    parser, values = config._parser, vars(config.option)
    if _is_claimed(parser):
        return
    given = config.getoption(OPTION)
    lent = [name for name in ("rig", _SHORT) if name not in values]
    values.update(dict.fromkeys(lent, Path(given) if given else None))
    process = parser.processoption

    def give_way(option: Any) -> None:
        if option.dest == "rig" or _SHORT in option.names():
            while lent:  # pytest sets a default only where there is no value
                del values[lent.pop()]
        process(option)

    parser.processoption = give_way  # type: ignore[method-assign]


def _is_claimed(parser: pytest.Parser) -> bool:
    groups = parser._anonymous, *parser._groups
    return any(_SHORT in option.names() for group in groups for option in group.options)


def _spelled_out(args: list[str]) -> list[str]:
    longhand: list[str] = []
    for index, arg in enumerate(args):
        if arg == "--":
            return longhand + args[index:]
        if arg.partition("=")[0] == _SHORT:
            longhand.append(OPTION + arg.removeprefix(_SHORT))
        elif arg.startswith("@") and Path(arg[1:]).is_file():  # a file of arguments
            lines = Path(arg[1:]).read_text(errors="surrogateescape").splitlines()
            longhand += [arg] if (spelled := _spelled_out(lines)) == lines else spelled
        else:
            longhand.append(arg)
    return longhand

"""`headend ride`."""

import os
import secrets
from pathlib import Path

import tomli_w

from hal.files.bad_input import BadInput
from hil.files.consists.consist import Consist
from hil.files.consists.loading import load_consist
from hil.files.library import Shelf, built_ins, find, is_built_in
from hil.files.lines.loading import load_line
from hil.files.scenario.ride import Ride
from hil.files.tables.declared import declared
from hil.rulebook.makeup import Makeup
from hil.rulebook.restrictions import restrictions_of
from hil.training.ride.draw import draw_ride
from onboard.track.territory import Territory
from screens.cli.output import console
from screens.cli.records import created
from screens.cli.warm_up import warm_up

USUAL_CONSISTS = "coal", "empties", "intermodal", "local", "manifest", "passenger"
_HEADING = "# A check ride. Its surprises are invented, and are not for the trainee to read.\n"


def write_ride(seed: int | None, territory: str, consist: str | None, out: Path) -> None:
    if out.exists():
        raise BadInput("is already there", "Give another name.", out)
    if out.suffix.lower() != ".toml":
        raise BadInput("a check ride is a TOML file", "Give a name that ends in .toml.", out)
    seed = secrets.randbelow(1_000_000) if seed is None else seed
    line = load_line(find("territories", territory))
    consists = usual_consists(line)
    if consist:
        consists = {_as_named("consists", consist, out): load_consist(find("consists", consist))}
    warm_up()
    keys = {"format": 1, "territory": _as_named("territories", territory, out)}
    keys |= draw_ride(seed, line, consists)
    lesson = keys["lesson"]
    assert isinstance(lesson, dict)
    lesson["ride"] = Ride(**lesson["ride"]).model_dump()  # so that its weights are stated
    with created(out) as file:
        file.write(_HEADING + tomli_w.dumps(keys | ({"columns": declared()} if declared() else {})))
    take = f"headend cab {out} --exam --trainee NAME"
    console().print(f"Wrote check ride {seed}. To take it: {take}", soft_wrap=True)


def usual_consists(line: Territory) -> dict[str, Consist]:
    """Those that may go down its steepest grade."""
    steepest = max((abs(each.percent) for each in line.grade), default=0.0)
    every = {name: load_consist(built_ins("consists")[name]) for name in USUAL_CONSISTS}
    lawful = {
        name: each
        for name, each in every.items()
        if all(rule.met for rule in restrictions_of(Makeup(each), "csx", steepest))
    }
    return lawful or {"passenger": every["passenger"]}


def _as_named(shelf: Shelf, name: str, out: Path) -> str:
    """A scenario names a file from where it stands itself."""
    path = find(shelf, name)
    return name if is_built_in(path) else Path(os.path.relpath(path, out.parent)).as_posix()

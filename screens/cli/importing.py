"""`headend import`."""

from collections.abc import Sequence
from pathlib import Path

import tomli_w

from hil.files.lines.warnings import warnings_about
from onboard.track.territory import Territory
from screens.cli.output import console, print_json, progress
from screens.cli.records import created, keep_apart
from screens.cli.tables import refuse_unused_flags


def import_network(network: Path, route: Path | None, out: Path, as_json: bool) -> None:
    from hil.files.lines.altrios import import_altrios

    keep_apart([out], filter(None, (network, route)))
    left: list[str] = []
    with progress() as bar:
        bar.add_task("Reading the network", total=None)
        territory = import_altrios(network, route, left.append)
    _write(territory, out, as_json, left)


def import_chart(chart: Path, out: Path, as_json: bool) -> None:
    from hil.files.lines.track_chart import load_track_chart

    keep_apart([out], [chart])
    _write(load_track_chart(chart), out, as_json)


def _write(territory: Territory, out: Path, as_json: bool, left: Sequence[str] = ()) -> None:
    refuse_unused_flags()
    with created(out) as file:
        file.write(tomli_w.dumps(territory.model_dump(exclude_defaults=True)))
    warnings, miles = warnings_about(territory), territory.to_mp - territory.from_mp
    if as_json:
        print_json({"out": str(out), "miles": round(miles, 4), "warnings": [*left, *warnings]})
    else:
        for each in left:
            console().print(f"Warning, {each}", style="yellow", soft_wrap=True)
        wrote = f"Wrote {miles:,.1f} miles, with {len(warnings)} warnings."
        console().print(f"{wrote} See them: headend check {out}", soft_wrap=True)

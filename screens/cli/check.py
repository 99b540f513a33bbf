"""`headend check`."""

from pathlib import Path
from typing import get_args

from hal.files.bad_input import BadInput, quoted, suggestion
from hil.files.library import Shelf, built_ins, is_file
from hil.files.rules.rule_set import RuleSet, load_rules
from hil.files.tables.usage import Usage, listening
from onboard.rules.profile import Railroad
from onboard.track.territory import Territory
from screens.cli.output import console, plot, print_json
from screens.cli.summaries import Summary, summarise, summarise_cut
from screens.cli.tables import refuse_unused_flags

_MOST_WARNINGS_SHOWN = 20


def check_file(
    name: str,
    grade_percent: float,
    rules: str,
    as_json: bool,
    spoil: bool = False,
    cut: bool = False,
) -> bool:
    """Returns False if a lesson on trial cannot be passed by doing as it says."""
    if not abs(grade_percent) <= 8:
        raise BadInput(f"--grade cannot be {grade_percent:g}", "Give percent from -8 to 8.")
    railroad = _rules(rules)
    path = _find(name)
    if cut and path.suffix.lower() in (".toml", ".mcap"):
        raise BadInput(f"{quoted(name)} is not a consist", "Leave out --cut.")
    tables: list[Usage] = []
    with listening(tables.append):
        summary = summarise_cut(path) if cut else summarise(path, grade_percent, railroad)
    refuse_unused_flags()
    territory = summary.pop("drawn", None)
    if spoil and "pass_mark" not in summary:
        raise BadInput(f"{quoted(name)} is not a lesson", "--spoil needs a [lesson] table.")
    if not as_json:
        _print(name, summary, territory)
    if spoil:
        from screens.cli.lesson_trial import try_lesson

        summary["trial"] = try_lesson(path, quietly=as_json)
    if as_json:
        print_json(summary | _columns(tables, summary["kind"]))
    return not spoil or bool(summary["trial"]["sound"])


def _columns(tables: list[Usage], kind: str) -> Summary:
    """Of a table, or of all those that a scenario names."""
    if not tables and kind not in ("consist", "territory"):
        return {}
    return {
        "used_columns": {heading: name for each in tables for heading, name in each.used.items()},
        "unread_columns": list(dict.fromkeys(name for each in tables for name in each.unread)),
        "table_notes": [note for each in tables for note in each.notes],
    }


def _print(name: str, summary: Summary, territory: Territory | None) -> None:
    out, restrictions, warnings = (
        console(),
        summary.pop("restrictions", []),
        summary.pop("warnings", []),
    )
    changes = summary.pop("changes", [])
    out.print(f"{name}: a valid {summary.pop('kind')}", style="bold", soft_wrap=True)
    for key, value in summary.items():
        shown = f"{value:,.10g}" if isinstance(value, float) else value
        out.print(
            f"  {key:<20}{', '.join(map(str, value)) if isinstance(value, list) else shown}",
            soft_wrap=True,
        )
    for each in changes:
        out.print("  {key} is {value}, where the base has {base}".format(**each), soft_wrap=True)
    if territory:
        _draw(territory)
    for each in restrictions:
        line = f"{'' if each['met'] else 'NOT MET':<9}{each['rule']:<16}{each['text']}"
        out.print(line, style=None if each["met"] else "bold red", soft_wrap=True)
    for each in warnings[:_MOST_WARNINGS_SHOWN]:
        out.print(f"Warning, {each}", style="yellow", soft_wrap=True)
    if len(warnings) > _MOST_WARNINGS_SHOWN:
        out.print(f"--json lists all {len(warnings)} warnings.")


def _rules(name: str) -> RuleSet:
    if name.lower() in get_args(Railroad):
        return load_rules(name.lower())
    if not (is_file(Path(name)) or Path(name).suffix):
        remedy = f"{suggestion(name, get_args(Railroad))} Or name a rules file."
        raise BadInput(f"--rules cannot be {quoted(name)}", remedy)
    return load_rules(name)


def _find(name: str) -> Path:
    known = {each: path for shelf in get_args(Shelf) for each, path in built_ins(shelf).items()}
    path = Path(name)
    if is_file(path) or path.suffix or len(path.parts) > 1:
        return path
    if name not in known:
        raise BadInput(
            f"there is no file or built-in named {quoted(name)}", suggestion(name, known)
        )
    return known[name]


def _draw(territory: Territory) -> None:
    import numpy as np
    import plotext

    from onboard.track.database import TrackDatabase

    line, mileposts = TrackDatabase(territory), np.linspace(territory.from_mp, territory.to_mp, 400)
    rise_ft = line.profile.totals_at(mileposts)[0]
    limits = (line.speeds.listed(mp, mp) for mp in mileposts)
    mph = [min((e.mph for e in here if not e.track), default=0) for here in limits]
    with plot("Feet above the first milepost", 12):
        plotext.plot(mileposts.tolist(), (rise_ft - rise_ft[0]).tolist(), marker="braille")
    with plot("Speed limit, mph", 8):
        plotext.plot(mileposts.tolist(), mph, marker="braille", color="yellow")
        plotext.ylim(0, max(*mph, 10))

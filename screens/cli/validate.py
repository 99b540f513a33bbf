"""`headend validate`."""

from rich import box
from rich.table import Table

from hil.lab.validation.check import Check
from hil.lab.validation.table import PARTS
from screens.cli.output import console, print_json, progress
from screens.cli.warm_up import warm_up


def show_validation(as_json: bool) -> bool:
    warm_up()
    checks: list[Check] = []
    with progress() as bar:
        task = bar.add_task("Measuring", total=len(PARTS))
        for part in PARTS:
            bar.update(task, description=f"Measuring {part.__name__.replace('_', ' ')}")
            checks += part()
            bar.advance(task)
    passed = all(check.met for check in checks)
    if as_json:
        print_json({"passed": passed, "checks": [check._asdict() for check in checks]})
        return passed
    table = Table("What", "Book", "Ours", "Rule", "Met", box=box.MARKDOWN)
    for *words, met in checks:
        table.add_row(*words, "yes" if met else "NO", style=None if met else "bold red")
    out = console()
    out.width = out.width if out.is_terminal else 120
    out.print(table)
    return passed

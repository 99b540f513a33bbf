"""The books' warnings: each is a built-in scenario, with a twin that is handled by the rule."""

from collections.abc import Iterator

from hil.files.scenario.loading import load_scenario
from hil.lab.validation.check import Check
from hil.run.run import virtual_run

# The scenario, what is done, what the book says follows, and the rule.
HAZARDS = (
    ("cycle-braking", "Repeated applications on 2.21%", "runs away", "CSX 5505, 5559"),
    ("false-gradient", "Light reduction, not recharged", "releases itself", "CP 3.2"),
    ("running-release", "Running release at low speed", "breaks a knuckle", "CSX 5554"),
    ("angle-cock", "Closed angle cock", "rear unbraked", "CP job aid 4.4"),
)


def hazards() -> Iterator[Check]:
    for name, what, follows, rule in HAZARDS:
        for twin, said, outcome in (
            ("", what, follows),
            ("-by-rule", "  the same, by the rule", "safe"),
        ):
            run = virtual_run(load_scenario(f"hazard-{name}{twin}"))
            run.finish()
            yield Check(said, outcome, outcome if run.passed else "otherwise", rule, run.passed)

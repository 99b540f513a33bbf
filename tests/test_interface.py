"""Nothing public goes, and nothing becomes public by accident."""

import inspect
import runpy
from pathlib import Path

import headend
from hil.files.scenario.columns import COLUMNS
from hil.montecarlo import interface
from screens.cli.new import schema_of

TESTS = Path(__file__).parent
NAMES = "Rig", "ReportedVehicle", "ReportedTrain", "Reading", "Predictor"
GENERATE = runpy.run_path(str(TESTS.parent / "docs" / "generate.py"))


def public():
    """Each thing that a user's program may rely on, with the names of its parts."""
    yield "trace", COLUMNS
    for words, command in GENERATE["every_command"]():
        yield words, [each.opts[0] for each in command.params]
    for kind in "scenario", "territory", "rig", "matrix":
        schema = schema_of(kind)
        yield kind, schema["properties"]
        for name, table in schema["$defs"].items():
            yield f"{kind} {name}", table.get("properties", ())
    yield "rules", (keys := schema_of("rules")["properties"])
    for section in "onboard", "limits":
        yield f"rules {section}", keys[section]["properties"]
    for each in (getattr(headend, name) for name in NAMES):
        members = {name: value for name, value in vars(each).items() if name[0] != "_"}
        yield each.__name__, dict.fromkeys([*inspect.get_annotations(each), *members])
        for name, value in members.items():
            if inspect.isfunction(value):
                yield f"{each.__name__}.{name}", list(inspect.signature(value).parameters)[1:]


def test_the_public_interface_is_the_listed_one():
    lines = [" ".join([f"{name}:", *parts]) for name, parts in public()]
    listed = (TESTS / "interface.txt").read_text().splitlines()
    assert lines == listed, "add what is new to interface.txt, and never take anything out"


def test_the_package_has_just_the_listed_names_and_the_first_release_s_module_the_same_ones():
    assert sorted(headend.__all__) == sorted(NAMES)
    assert [getattr(interface, name) for name in NAMES[1:]] == [
        getattr(headend, name) for name in NAMES[1:]
    ]


def test_the_first_release_s_example_predictor_still_loads():
    assert issubclass(
        runpy.run_path(str(TESTS / "first_release_predictor.py"))["Watchful"], headend.Predictor
    )

"""The scenario that a command's arguments name."""

from dataclasses import replace

from hal.files.bad_input import BadInput
from hil.files.scenario.loading import Scenario, load_scenario


def chosen(name: str, mistake: bool) -> Scenario:
    scenario = load_scenario(name)
    if mistake and scenario.file.mistake is None:
        raise BadInput("has no [mistake] to show", "Add one, or leave out --mistake.", name)
    return replace(scenario, file=scenario.file.with_its_mistake()) if mistake else scenario

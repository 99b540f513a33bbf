"""The calls that a trainee can choose from at this moment."""

from hil.files.scenario.calls import COPYING, REPORTS, REQUESTS, Party
from hil.railroad.channel import Channel
from hil.training.actions import Transmit

Choices = dict[Transmit, str]  # each with its words in the menu


def answers_to_a_directive(channel: Channel) -> Choices:
    """The readings to repeat come in an order that does not give the right one away."""
    if (directive := channel.directive) is None:
        return {}
    choices: Choices = {}
    for reading in directive.readings if directive.allows("repeat") else ():
        right = reading == directive.reading
        call = Transmit("repeat") if right else Transmit("repeat_wrongly", reading)
        choices[call] = f"Repeat: {reading}"
    for name, wording in COPYING.items():
        if directive.allows(name) and not name.startswith("repeat"):
            choices[Transmit(name)] = wording.menu
    return choices


def calls_to(party: Party) -> Choices:
    calls = REPORTS | REQUESTS
    return {Transmit(name): each.menu for name, each in calls.items() if each.to == party}

"""Starts an onboard, and gives out its only two faces: its wires and its view."""

from onboard.computer import OnboardComputer
from onboard.events import Log
from onboard.handover import Handover
from onboard.process import Computer
from onboard.view import ViewPort
from onboard.view_source import ViewSource


def power_up(handover: Handover) -> tuple[Computer, ViewPort]:
    computer = OnboardComputer(handover, Log())
    return computer, ViewSource(computer)

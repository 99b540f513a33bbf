"""Logs each switch that lies otherwise than the crew has just told PTC."""

from hil.railroad.railroad import Railroad
from onboard.events import Event, Log


def note_misread_switches(events: list[Event], railroad: Railroad, log: Log) -> None:
    for told in (each.text for each in events if each.kind == "ptc_switch"):
        for switch in railroad.database.territory.switch:
            lies = railroad.position(switch)
            if told.rpartition(" ")[0] == f"Crew saw switch {switch.id}":
                if (said := told.rpartition(" ")[2]) != lies:
                    words = f"Told PTC that switch {switch.id} was {said}, when it was {lies}"
                    log.add("switch_misread", words)

"""A train that has been switched, as a list of where each of its vehicles came from."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import takewhile

from hil.files.consists.consist import Consist, Role, Vehicle

Origin = tuple[str, int]  # the scenario's train or one of its cuts, and the place in it, from 0

THE_TRAIN = "train"
MAKEUP = "makeup"  # the kind of the event that tells a new one


def makeup_words(origins: Sequence[Origin]) -> str:
    """Such as `Vehicles now: train 1 to 14, C1 5 to 1`. The examiner reads it back."""
    runs: list[tuple[str, int, int]] = []
    for name, place in origins:
        if runs and runs[-1][0] == name and abs(runs[-1][2] - place - 1) == 1:
            runs[-1] = name, runs[-1][1], place + 1
        else:
            runs.append((name, place + 1, place + 1))
    spans = (f"{name} {first}" + f" to {last}" * (first != last) for name, first, last in runs)
    return f"Vehicles now: {', '.join(spans)}"


def consist_told(words: str, consists: Mapping[str, Consist]) -> Consist | None:
    """As the paperwork has it. None if the words name no train that these could make."""
    vehicles = _vehicles_told(words, consists)
    return on_paper(coupled(vehicles)) if any(each.working for each in vehicles) else None


def led_by_cars(words: str, consists: Mapping[str, Consist]) -> bool:
    """Whether any are on the locomotive's nose."""
    ahead = takewhile(lambda each: not each.working, _vehicles_told(words, consists))
    return any(each.role is None for each in ahead)


def _vehicles_told(words: str, consists: Mapping[str, Consist]) -> list[Vehicle]:
    return [consists[name].vehicles[n] for name, n in origins_told(words, consists)]


def origins_told(words: str, consists: Mapping[str, Consist]) -> list[Origin]:
    """From the front. Empty if the words name a vehicle that these do not have."""
    origins: list[Origin] = []
    for name, first, last in re.findall(r"[:,] ([\w-]+) (\d{1,4})(?: to (\d{1,4}))?", words):
        ends = int(first) - 1, int(last or first) - 1
        if name not in consists or min(ends) < 0 or max(ends) >= len(consists[name].vehicles):
            return []
        way = 1 if ends[1] >= ends[0] else -1
        origins += ((name, n) for n in range(ends[0], ends[1] + way, way))
    return origins


def coupled(vehicles: Iterable[Vehicle]) -> Consist:
    """With each locomotive in the role that its place gives it."""
    placed: list[Vehicle] = []
    led = False
    for each in vehicles:
        role: Role | None = each.role
        if each.working and not led:
            role, led = "lead", True
        elif role in ("lead", "trail"):
            role = "trail" if placed[-1].role else "remote"
        placed.append(each if role == each.role else replace(each, role=role))
    return Consist(tuple(placed))


def hauled_dead(vehicle: Vehicle) -> Vehicle:
    return replace(vehicle, role="dead") if vehicle.working else vehicle


def on_paper(consist: Consist) -> Consist:
    """A consist begins with its locomotives, so cars on the nose are listed behind them."""
    vehicles = consist.vehicles
    cab = next(index for index, each in enumerate(vehicles) if each.working)
    if not cab:
        return consist
    end = next((n for n in range(cab, len(vehicles)) if vehicles[n].role is None), len(vehicles))
    return Consist((*vehicles[cab:end], *vehicles[:cab], *vehicles[end:]))

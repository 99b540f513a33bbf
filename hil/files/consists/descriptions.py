"""What a consist's rows say of their own vehicles, in words."""

from dataclasses import asdict
from itertools import groupby

from hil.files.consists.consist import Consist, Vehicle


def descriptions(consist: Consist) -> list[str]:
    """One for each run of vehicles that are not as their kind usually is."""
    found = []
    for text, run in groupby(enumerate(consist.vehicles, 1), lambda each: _described(each[1])):
        first, *rest = (place for place, _ in run)
        if text:
            places = f"vehicles {first} to {rest[-1]}" if rest else f"vehicle {first}"
            found.append(f"{places} ({text})")
    return found


def _described(vehicle: Vehicle) -> str:
    said = [f"{name} {value:g}" for name, value in asdict(vehicle.own).items() if value is not None]
    said += ["dynamic brake cut out"] * vehicle.dynamic_cut_out
    return f"{vehicle.kind}: {', '.join(said)}" if said else ""

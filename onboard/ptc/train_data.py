"""The consist as the crew accepted it, with their corrections (CSX PTC items 6 and 14)."""

import re
from dataclasses import dataclass
from functools import cached_property

from firmware_bridge.office_messages import Block, ConsistReport, TrainType

LOADED_ABOVE_NET_TONS = 10.0

# Each figure that the crew verifies: its step, and its least and greatest values.
FIGURES = {
    "LOCOMOTIVES": (1, 1, 30),
    "LOADS": (1, 0, 2000),
    "EMPTIES": (1, 0, 2000),
    "TONS": (100, 0, 500_000),
    "LENGTH": (100, 100, 200_000),
    "AXLES": (4, 4, 20_000),
    "OPERATIVE BRAKES": (1, 0, 4000),
    "MAX MPH": (5, 5, 150),
}
Figures = dict[str, int]
CONSIST_ACCEPTED = "ptc_consist"  # the kind of event

_USUAL_LOAD = Block(count=1, tons=130, length_ft=55, axles=4, loaded_tons=143, net_tons=100)
_USUAL_EMPTY = Block(count=1, tons=30, length_ft=55, axles=4, loaded_tons=143)


@dataclass(frozen=True)
class TrainData:
    train_type: TrainType
    max_mph: float
    blocks: tuple[Block, ...]
    switched: bool = False  # since the onboard was first told of it

    @classmethod
    def of(cls, report: ConsistReport, switched: bool = False) -> "TrainData":
        return cls(report.train_type, report.max_mph, tuple(report.blocks), switched)

    @cached_property
    def length_ft(self) -> float:
        return sum(block.count * block.length_ft for block in self.blocks)

    @cached_property
    def nose_ft(self) -> float:
        """Of what is coupled ahead of the cab."""
        return sum(block.count * block.length_ft for block in self.blocks if block.ahead)

    @cached_property
    def as_braked(self) -> tuple[Block, ...]:
        """From the front. Nothing shows that air reaches the nose, so no brake there counts."""
        nose = (each.model_copy(update={"operative": False}) for each in self.blocks if each.ahead)
        return *nose, *(each for each in self.blocks if not each.ahead)

    @cached_property
    def cars(self) -> tuple[Block, ...]:
        return tuple(block for block in self.blocks if block.role == "car")

    @cached_property
    def has_remotes(self) -> bool:
        return any(block.role in ("remote", "helper") for block in self.blocks)

    @cached_property
    def figures(self) -> Figures:
        """Tons are trailing tons; length and axles are of the whole train."""
        counts = dict.fromkeys(("LOCOMOTIVES", "LOADS", "EMPTIES"), 0)
        for block in self.blocks:
            counts[_class_of(block)] += block.count
        return counts | {
            "TONS": round(sum(car.count * car.tons for car in self.cars)),
            "LENGTH": round(self.length_ft),
            "AXLES": sum(block.count * block.axles for block in self.blocks),
            "OPERATIVE BRAKES": sum(car.count for car in self.cars if car.operative),
            "MAX MPH": round(self.max_mph),
        }

    def corrected(self, figures: Figures) -> "TrainData":
        """The same train, changed as little as will give these totals."""
        if figures == self.figures:
            return self
        vehicles = [
            block.model_copy(update={"count": 1})
            for block in self.blocks
            for _ in range(block.count)
        ]
        for name, usual in (
            ("LOCOMOTIVES", vehicles[0]),
            ("LOADS", _USUAL_LOAD),
            ("EMPTIES", _USUAL_EMPTY),
        ):
            _recount(vehicles, name, figures[name], usual)
        recounted = TrainData(self.train_type, self.max_mph, tuple(vehicles)).figures
        weight = figures["TONS"] / max(recounted["TONS"], 1)
        stretch = figures["LENGTH"] / recounted["LENGTH"]
        cars = recounted["LOADS"] + recounted["EMPTIES"]
        operative = min(figures["OPERATIVE BRAKES"], cars)
        blocks, car = [], 0
        for vehicle in vehicles:
            update: dict[str, object] = {"length_ft": max(10.0, vehicle.length_ft * stretch)}
            if vehicle.role == "car":
                car += 1
                update["tons"] = tons = max(10.0, vehicle.tons * weight)
                update["net_tons"] = max(0.0, vehicle.net_tons + tons - vehicle.tons)
                update["operative"] = car * operative // cars > (car - 1) * operative // cars
            blocks.append(vehicle.model_copy(update=update))
        return TrainData(self.train_type, figures["MAX MPH"], tuple(blocks), self.switched)


def figures_words(figures: Figures) -> str:
    return "Crew accepted the consist: " + ", ".join(f"{n.lower()} {v}" for n, v in figures.items())


def figures_told(words: str) -> Figures:
    return {name.upper(): int(n) for name, n in re.findall(r"[:,] ([a-z ]+) (\d{1,9})", words)}


def _class_of(block: Block) -> str:
    if block.role != "car":
        return "LOCOMOTIVES"
    return "LOADS" if block.net_tons > LOADED_ABOVE_NET_TONS else "EMPTIES"


def _recount(vehicles: list[Block], name: str, wanted: int, usual: Block) -> None:
    places = [index for index, vehicle in enumerate(vehicles) if _class_of(vehicle) == name]
    for index in reversed(places[wanted:]):
        del vehicles[index]
    if wanted > len(places):
        at = places[-1] + 1 if places else len(vehicles)
        vehicles[at:at] = [vehicles[places[-1]] if places else usual] * (wanted - len(places))

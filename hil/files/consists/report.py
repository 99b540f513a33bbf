"""A consist as the office reports it."""

from itertools import groupby, takewhile, zip_longest

from firmware_bridge.office_messages import Block, ConsistReport, TrainType
from hil.files.consists.consist import Consist, Vehicle
from hil.files.consists.equipment import LocomotiveKind
from hil.files.consists.switched import on_paper

FREIGHT_LOCOMOTIVE_MPH = 70  # CSX 4350
PASSENGER_MPH = 110


def consist_report(consist: Consist, train_id: str = "Q101", version: int = 1) -> ConsistReport:
    blocks: list[Block] = []
    role = "lead"
    cab = next((index for index, each in enumerate(consist.vehicles) if each.working), 0)
    lead = takewhile(lambda each: each.role, consist.vehicles[cab:])
    ahead = [False] * len([*lead]) + [True] * cab
    consist = on_paper(consist) if cab else consist
    for (vehicle, on_the_nose), alike in groupby(
        zip_longest(consist.vehicles, ahead, fillvalue=False)
    ):
        assert isinstance(vehicle, Vehicle)
        if vehicle.role in ("remote", "helper"):
            role = vehicle.role
        blocks.append(_block(vehicle, len(list(alike)), role, bool(on_the_nose)))
    return ConsistReport(
        version=version,
        train_id=train_id,
        train_type=train_type_of(consist),
        max_mph=PASSENGER_MPH if consist.vehicles[0].spec.passenger else FREIGHT_LOCOMOTIVE_MPH,
        blocks=blocks,
    )


def train_type_of(consist: Consist) -> TrainType:
    if consist.passenger:
        return "passenger"
    kinds = {consist.vehicles[index].kind for index in consist.car_indexes} - {"caboose"}
    return "intermodal" if kinds and kinds <= {"intermodal", "autorack"} else "freight"


def _block(vehicle: Vehicle, count: int, group_role: str, ahead: bool) -> Block:
    spec = vehicle.spec
    return Block.model_validate(
        {
            "count": count,
            "tons": vehicle.tons,
            "length_ft": vehicle.length_ft,
            "axles": vehicle.axles,
            "loaded_tons": min(vehicle.loaded_tons, 2000),
            "net_tons": vehicle.net_tons,
            "role": group_role if vehicle.working else vehicle.role or "car",
            "operative": not vehicle.cut_out,
            "dynamic_fade_mph": spec.dynamic_fade_mph if isinstance(spec, LocomotiveKind) else 0,
            "equipment": vehicle.equipment[:200],
            "braking_ratio": vehicle.own.braking_ratio,
            "ahead": ahead,
        }
    )

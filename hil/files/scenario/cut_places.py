"""Checks that a scenario's cuts have names of their own, and room to stand."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import product

from hal.files.bad_input import quoted
from hal.files.toml_model import Mistake
from hil.files.consists.consist import Consist
from hil.files.consists.switched import THE_TRAIN
from hil.files.scenario.cuts import lying
from hil.files.scenario.file import ScenarioFile
from hil.files.scenario.fouling import CLEARANCE_POINT_FT, fouled_by
from onboard.track.database import TrackDatabase
from onboard.track.features import SIGNS
from onboard.track.route import Leg
from onboard.track.territory import Territory
from onboard.units import FT_PER_MILE


def misplaced_cuts(
    file: ScenarioFile, territory: Territory, consist: Consist, cuts: Mapping[str, Consist]
) -> Iterator[Mistake]:
    if not file.cut:
        return
    database, start = TrackDatabase(territory), file.start
    rear_mp = start.milepost - SIGNS[start.direction] * consist.length_ft / FT_PER_MILE
    taken = {THE_TRAIN: lying(database, start.track, start.milepost, rear_mp).legs}
    trains = {step.train.id for step in file.step if step.train}
    for index, cut in enumerate(file.cut):
        if cut.id in taken or cut.id in trains:
            yield Mistake(f"the id {quoted(cut.id)} is taken", "Use another.", ("cut", index, "id"))
        cars, at = cuts[cut.id], ("cut", index, "milepost")
        legs = cut.footprint(database, cars.length_ft).legs
        fouled = fouled_by(database, legs)
        remedy = f"It is {cars.length_ft:,.0f} ft long, from its milepost up. Move it."
        if legs[-1].to_mp > database.end_of(legs[-1].track, legs[-1].from_mp, 1):
            yield Mistake(f"cut {cut.id} runs off the end of its track", remedy, at)
        for name, others in taken.items():
            what = "the train" if name == THE_TRAIN else f"cut {name}"
            if _share(legs, others):
                yield Mistake(f"cut {cut.id} stands where {what} does", remedy, at)
            elif _share(fouled, others):
                near = f"within {CLEARANCE_POINT_FT:.0f} ft of a switch"
                yield Mistake(f"cut {cut.id} stands foul of {what}, {near}", remedy, at)
        if cut.hand_brakes > (most := cars.cars or len(cars.vehicles)):
            cause = f"cut {cut.id} has only {most} hand brakes"
            yield Mistake(cause, "Set fewer.", ("cut", index, "hand_brakes"))
        taken[cut.id] = legs


def _share(legs: Sequence[Leg], others: Sequence[Leg]) -> bool:
    return any(
        one.track == other.track and min(one.to_mp, other.to_mp) > max(one.from_mp, other.from_mp)
        for one, other in product(legs, others)
    )

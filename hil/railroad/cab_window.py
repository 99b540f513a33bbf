"""What the engineer truly sees when cars lead: the end of the first, and the lineside."""

from msgspec.structs import replace

from hal.scene import Point, Scene, Thing
from hil.railroad.outlook import Outlook
from hil.train.train import Train

_BESIDE_FT = 130.0  # further on, the first car hides what stands beside our track


def scene_from_the_cab(outlook: Outlook, train: Train) -> Scene:
    vehicles, cab = train.consist.vehicles, train.cab_index
    shoving = outlook.standpoint()[1].sign != train.facing
    if all(each.role for each in (vehicles[cab:] if shoving else vehicles[:cab])):
        return outlook.scene()
    scene = outlook.scene_from(train.cab_mp)
    cars = Thing("train", Point(0.0, 0.0, 0.0), train.cab_mp, shows="own")
    return replace(scene, things=(cars, *filter(_is_seen, scene.things)))


def _is_seen(thing: Thing) -> bool:
    if thing.kind == "train":
        return not thing.ours
    return thing.kind in ("signal", "portal") or thing.at.ahead_ft < _BESIDE_FT

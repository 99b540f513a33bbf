"""What each aspect of a signal looks like, and what it requires of a train."""

import tomllib
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple, get_args

import msgspec

from firmware_bridge.office_messages import Aspect, BasicAspect

ASPECTS: tuple[Aspect, ...] = get_args(Aspect)  # the most restrictive first


class SignalLamp(NamedTuple):
    colour: Literal["red", "yellow", "green", "lunar"]
    flashing: bool = False


class Indication(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    title: str
    lamps: tuple[SignalLamp, ...]  # top first
    basic: BasicAspect  # stands in for it where only four aspects are known
    plate: bool = False  # only a number plate tells it from another aspect
    stop: bool = False  # never to be passed without permission
    stop_first: bool = False  # to be passed only after a full stop
    restricted: bool = False  # the block beyond is run at restricted speed
    stop_at_next: bool = False  # be ready to stop at the next signal
    mph_at_once: float | None = None  # begin to slow to this on passing it
    mph_at_next: float | None = None  # pass the next signal at no more than this
    diverges: bool = False  # take the turnout beyond it at the turnout's speed
    diverges_at_next: bool = False


def indication_of(aspect: str) -> Indication:
    """Of an aspect written with spaces or underscores. One that is not known means stop."""
    indications = _indications()
    return indications.get(aspect.replace(" ", "_")) or indications["stop"]


def more_restrictive(one: Aspect, other: Aspect) -> Aspect:
    return min(one, other, key=ASPECTS.index)


def aspect_told(basic: BasicAspect | None, full: str | None) -> Aspect | None:
    """From a message that gives both. Where they disagree, the more restrictive holds."""
    if basic is None or not full:
        return basic
    aspect: Aspect = next((each for each in ASPECTS if each == full), "stop")
    return aspect if indication_of(aspect).basic == basic else more_restrictive(aspect, basic)


@cache
def _indications() -> dict[str, Indication]:
    written = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))["aspect"]
    for keys in written.values():
        keys["lamps"] = [(lamp.split()[-1], lamp.startswith("flashing")) for lamp in keys["lamps"]]
    return msgspec.convert(written, dict[str, Indication])

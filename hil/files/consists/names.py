"""What railroads call their equipment."""

import re
from difflib import get_close_matches
from functools import cache, lru_cache
from typing import Literal

from hil.files.consists.equipment import CarKind, LocomotiveKind, kinds

Traction = Literal["ac", "dc"]

_TYPE_CODE = re.compile(r"([a-z])[ -]?\d{3}")
_KIND_BY_FIRST_LETTER = {
    letter: kind
    for letters, kind in {
        "abr": "boxcar",
        "chk": "hopper",
        "egj": "gondola",
        "f": "flat",
        "l": "special",
        "pqs": "intermodal",
        "t": "tank",
        "v": "autorack",
    }.items()
    for letter in letters
}
_CABOOSE_CODE = "m930"
_BEFORE = "generalelectric|progressrail|wabtec|siemens|mpi|ge|emd|gmd|gm|loaded|empty"
_AROUND = re.compile(rf"^({_BEFORE})|(locomotive|loco|car|wagon)?s?$")
_LOCOMOTIVE_WORD = re.compile(r"loco|engine|diesel|slug|switcher|genset")
_MODEL = re.compile(r"(sd|gp|sw|mp|es|et|ac|cw|sc|alc|dash)\d|[bcfp]\d\d([a-z]|$)")
_LONGEST_NAME = 60


@lru_cache(maxsize=4096)
def kind_named(spelling: str) -> str | None:
    """The kind that a user means, whatever its case, spaces, hyphens, maker or plural."""
    known = _spellings().get(_plain(spelling)) or _spellings().get(_bare(spelling))
    return known or kind_coded(spelling)


def kind_coded(spelling: str) -> str | None:
    """The kind of car that has this AAR car type code, such as C113."""
    if not (code := _TYPE_CODE.fullmatch(spelling.lower())):
        return None
    return "caboose" if _plain(spelling) == _CABOOSE_CODE else _KIND_BY_FIRST_LETTER.get(code[1])


def sounds_like_a_locomotive(spelling: str) -> bool:
    dashed = re.match(r"[bc]\d\d-\d", spelling.lower())
    return bool(
        dashed or _LOCOMOTIVE_WORD.search(_plain(spelling)) or _MODEL.match(_bare(spelling))
    )


def traction_named(spelling: str) -> Traction | None:
    """What a model's letters say of its motors, if anything."""
    if "dc" in (bare := _bare(spelling)):
        return "dc"
    return "ac" if re.search(r"^ac(\d|$)|\dm?a[ch]|\d[cp]4", bare) else None


def nearest_model(spelling: str) -> str | None:
    """Only one of the same traction; none where the spelling leaves the traction in doubt."""
    models = {
        word: "ac" if spec.ac else "dc"
        for word, kind in _spellings().items()
        if isinstance(spec := kinds()[kind], LocomotiveKind)
    }
    bare, traction = _bare(spelling), traction_named(spelling)
    near = get_close_matches(bare, models, n=len(models), cutoff=0.75)
    if traction is None:
        family = re.match(r"\D*\d*", bare)
        kin = [each for each in models if family and each.startswith(family[0])]
        tractions = {models[each] for each in kin or near}
        if len(tractions) != 1:
            return None
        near = [each for each in near if models[each] in tractions]
    else:  # an MP15AC has DC motors, but would read as the other kind
        near = [e for e in near if models[e] == traction and traction_named(e) in (None, traction)]
    return _written()[near[0]] if near else None


def nearest_car(spelling: str, cutoff: float = 0.7) -> str | None:
    words = [word for word, kind in _spellings().items() if isinstance(kinds()[kind], CarKind)]
    near = get_close_matches(_bare(spelling), [e for e in words if len(e) > 3], 1, cutoff)
    return near[0] if near else None


def _plain(spelling: str) -> str:
    return re.sub(r"[\s_/‐‑–-]", "", spelling.lower())[:_LONGEST_NAME]


def _bare(spelling: str) -> str:
    return _AROUND.sub("", _plain(spelling))


@cache
def _names() -> dict[str, str]:
    return {
        word: name
        for name, kind in kinds().items()
        if not (isinstance(kind, LocomotiveKind) and kind.generic)
        for word in [name, *kind.aliases]
    }


@cache
def _spellings() -> dict[str, str]:
    return {_plain(word): name for word, name in _names().items()}


def _written() -> dict[str, str]:
    return {_plain(word): word for word in _names()}

"""What a heading's words say about a column."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property, lru_cache

_FILLERS = {"in", "of", "each", "the"}
_SYMBOLS = {"%": "percent", "‰": "permille", "°": "deg", "#": "no"}
_INCHES = re.compile(r"[(\[]\s*(in\.?|\"|″)\s*[)\]]|[,_] ?in\.?$", re.IGNORECASE)
_SHORTHAND = {
    r"m_p_h": "mph",
    r"m_p|mile_?(post|marker|point)s?|mileposts": "mp",
    r"km_(per_)?(hr?|hour)|kmph|k_p_h": "kmh",
    r"miles_(per_)?(hr?|hour)|mi_hr?": "mph",
    r"per_?mill?e?|promille|[0o]_(00|oo)|percent_[0o]|mm_(per_)?m|m_(per_)?km": "permille",
    r"per_cent|percentage|pc|ft_(per_)?100_?ft": "percent",
    r"(ft|feet)_(per_)?(mi|mile)": "ft_per_mile",
    r"kilomet(re|er)s?|kms": "km",
    r"(1_?)?000s?_(lbs?|pounds)|lbs?_(x_?)?1_?000s?": "klb",
    r"e_b|east_?(bound|ward)|east": "eb",
    r"w_b|west_?(bound|ward)|west": "wb",
    r"cut_out|c_o": "cutout",
    r"d_b": "db",
}
_SHORTHANDS = [(re.compile(f"(?<=_)(?:{long})(?=_)"), short) for long, short in _SHORTHAND.items()]
# With any of these, a heading is about the figure, and is not the figure.
_ABOUT = (
    "note notes remark remarks comment comments description desc reason source date time by "
    "ref reference sign signs board checked verified updated id"
)


def word(text: str) -> str:
    """`Length (ft)` and `cut-out` as `length_ft` and `cut_out`."""
    spelled = text[:200]
    for symbol, name in _SYMBOLS.items():
        spelled = spelled.replace(symbol, f" {name} ")
    return "_".join(re.findall(r"[^\W_]+", spelled.lower()))


@lru_cache(maxsize=4096)
def spelling(heading: str) -> str:
    """`GrossWt in Tons` as `gross_wt_tons`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", _INCHES.sub(" inches", heading[:200]))
    return "_".join(each for each in word(spaced).split("_") if each not in _FILLERS)


@lru_cache(maxsize=4096)
def phrase(heading: str) -> str:
    """Its spelling with one form for each word that has many, and `_` at both ends."""
    text = f"_{spelling(heading)}_"
    for long, short in _SHORTHANDS:
        text = long.sub(short, text)
    return text


def unit_in(text: str, units: Iterable[str]) -> str:
    return max((each for each in units if f"_{each}_" in text), key=len, default="")


def _has(text: str, words: str) -> bool:
    return any(f"_{each}_" in text for each in words.split())


@dataclass(frozen=True)
class Words:
    """Each is a list of words; `_` joins those that must come together."""

    topics: str = ""  # one of these says that a heading is about this column
    neutral: str = ""  # these change nothing
    second_best: str = ""  # with these it serves, if nothing plainer is there
    hints: str = ""  # these are not enough to read it by, but too much to pass over
    unlike: str = ""  # these make it another figure of the same sort, as `tare` does a weight
    unrelated: str = ""  # these make it something else altogether, as `crossing` does a grade
    overriding: str = ""  # with these it may overrule the plain column, so is never passed over
    given_by: str = ""  # another column that says the same
    units: Mapping[str, float] = field(default_factory=dict)  # beyond the column's usual ones

    @cached_property
    def known(self) -> set[str]:
        lists = (self.topics, self.neutral, self.second_best, self.hints, self.unlike)
        return set(re.split("[ _]", " ".join((*lists, self.overriding, *self.units)))) - {""}

    @cached_property
    def _topics(self) -> list[str]:
        return sorted(self.topics.split(), key=len, reverse=True)

    def read(self, heading: str, units: Iterable[str]) -> tuple[bool, str] | None:
        """If every word is understood: whether it is second best, and its unit."""
        text = "_".join(self._parted(each) for each in phrase(heading).split("_"))
        topics = [each for each in self._topics if f"_{each}_" in text]
        if not topics:
            return None
        unit = unit_in(text, units)
        rest = set(text.replace(f"_{unit}_", "_", 1).split("_")) - {""}
        if rest & {*units}:  # a second unit
            return None
        rest -= {*"_".join(topics).split("_"), *self.neutral.split()}
        return (bool(rest), unit) if rest <= {*self.second_best.split()} else None

    def concern(self, heading: str) -> bool:
        """Whether it looks like this column, even misspelt or run together."""
        text = phrase(heading)
        if _has(text, f"{self.unrelated} {_ABOUT}"):
            return False
        long = [each for each in self._topics if len(each) > 4 and "_" not in each]
        return _has(text, f"{self.topics} {self.hints}") or any(
            topic in each or (each[:1] == topic[0] and get_close_matches(each, [topic], 1, 0.8))
            for each in text.split("_")
            for topic in long
        )

    def overrides(self, heading: str) -> bool:
        return _has(phrase(heading), self.overriding)

    def _parted(self, text: str) -> str:
        """`maxspeed` as `max_speed`."""
        if text in self.known or not self.topics or len(text) > 24:
            return text
        parts = ((text[:at], text[at:]) for at in range(2, len(text) - 1))
        return next((f"{a}_{b}" for a, b in parts if a in self.known and b in self.known), text)

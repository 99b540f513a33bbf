"""The territory file."""

import hashlib
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Any, Self, TypeVar

from pydantic import Field, model_validator

from hal.files.bad_input import quoted, suggestion
from hal.files.toml_model import MOST_ENTRIES, Document, Mistake, Name, Prose, Table, load
from onboard.track.features import (
    Crossing,
    Curve,
    Derail,
    Detector,
    Grade,
    Limit,
    Milepost,
    Place,
    Restriction,
    Signal,
    Speed,
    Stretch,
    SurveyPoint,
    Switch,
    Track,
)

MOST_STRETCH_MILES = 500_000  # of one list, added up
ONLY_TRACK = "main"
_PLACED = "grade", "curve", "speed", "signal", "switch", "limit", "crossing", "detector", "derail"
# An onboard is told each aspect, so it has no need of these, and an older one would refuse them.
_WAYSIDE_ONLY: dict[str, Any] = {"signal": {"__all__": {"plate", "four_aspect"}}}
_WAYSIDE_ONLY["derail"] = True  # PTC knows nothing of them

_Each = TypeVar("_Each")
Several = Annotated[list[_Each], Field(max_length=MOST_ENTRIES)]


class Timetable(Table):
    """The timetable's names for the two directions."""

    increasing: Name = "east"
    decreasing: Name = "west"


class Territory(Document):
    name: Name
    note: Prose = ""
    from_mp: Milepost
    to_mp: Milepost
    timetable: Timetable = Timetable()
    grade: Several[Grade] = []
    curve: Several[Curve] = []
    speed: Several[Speed] = []
    signal: Several[Signal] = []
    track: Several[Track] = []
    switch: Several[Switch] = []
    limit: Several[Limit] = []
    crossing: Several[Crossing] = []
    detector: Several[Detector] = []
    station: Several[Place] = []
    restriction: Several[Restriction] = []
    survey: Several[SurveyPoint] = []
    derail: Several[Derail] = []

    @cached_property
    def tracks(self) -> list[Track]:
        return self.track or [Track(id=ONLY_TRACK, from_mp=self.from_mp, to_mp=self.to_mp)]

    @cached_property
    def version(self) -> str:
        """Changes when the track data does. Keys left at their defaults do not count."""
        written = self.model_dump_json(exclude_defaults=True, exclude=_WAYSIDE_ONLY)
        return hashlib.sha256(written.encode()).hexdigest()[:8]

    def track_data(self) -> dict[str, Any]:
        """The keys that an onboard is sent."""
        return self.model_dump(exclude_defaults=True, exclude=_WAYSIDE_ONLY)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.to_mp <= self.from_mp:
            raise Mistake("to_mp is not above from_mp", "Give the lower one first.", ("to_mp",))
        for mistake in self._mistakes():
            raise mistake
        return self

    def _mistakes(self) -> Iterator[Mistake]:
        for key in ("speed", "track", "limit"):
            if sum(each.to_mp - each.from_mp for each in getattr(self, key)) > MOST_STRETCH_MILES:
                cause = f"{key} adds up to over the limit of {MOST_STRETCH_MILES:,} miles"
                yield Mistake(cause, "Use fewer, or shorter ones.", (key,))
        yield from _overlaps("grade", self.grade)
        yield from _overlaps("curve", self.curve)
        yield from _repeated_ids("signal", self.signal)
        yield from _repeated_ids("switch", self.switch)
        yield from _repeated_ids("derail", self.derail)
        for key in _PLACED:
            for index, feature in enumerate(getattr(self, key)):
                yield from self._misplaced(feature, (key, index))
        for index, (behind, ahead) in enumerate(pairwise(self.survey), 1):
            if ahead.mp <= behind.mp or (ahead.lat, ahead.lon) == (behind.lat, behind.lon):
                cause = "this survey point does not lie beyond the one before"
                yield Mistake(cause, "List them by rising milepost.", ("survey", index))
        if len(self.survey) == 1:
            yield Mistake("one survey point is not a line", "Give two or more.", ("survey",))

    def _misplaced(self, feature: Stretch | Place, at: tuple[str, int]) -> Iterator[Mistake]:
        ends = (feature.mp,) * 2 if isinstance(feature, Place) else (feature.from_mp, feature.to_mp)
        if ends[1] < self.from_mp or ends[0] > self.to_mp:
            remedy = f"Keep it between {self.from_mp:g} and {self.to_mp:g}."
            yield Mistake(f"this {at[0]} is off the territory", remedy, at)
        for key in ("track", "normal", "reverse"):
            name = getattr(feature, key, None)
            if name is not None and name not in self._pieces:
                remedy = suggestion(name, self._pieces)
                yield Mistake(f"there is no track {quoted(name)}", remedy, (*at, key))
            elif name is not None and not any(
                piece.from_mp <= ends[1] and ends[0] <= piece.to_mp for piece in self._pieces[name]
            ):
                cause = f"track {quoted(name)} does not reach this {at[0]}"
                yield Mistake(cause, "Check its milepost.", (*at, key))

    @cached_property
    def _pieces(self) -> dict[str, list[Track]]:
        pieces: dict[str, list[Track]] = {}
        for piece in self.tracks:
            pieces.setdefault(piece.id, []).append(piece)
        return pieces


def _overlaps(key: str, stretches: Sequence[Stretch]) -> Iterator[Mistake]:
    ordered = sorted(enumerate(stretches), key=lambda each: (each[1].from_mp, each[1].to_mp))
    for (_, behind), (index, ahead) in pairwise(ordered):
        if ahead.from_mp < behind.to_mp - 1e-9:
            cause = f"this {key} overlaps the one from {behind.from_mp:g} to {behind.to_mp:g}"
            yield Mistake(cause, "End one where the next begins.", (key, index))


def _repeated_ids(key: str, places: Sequence[Place]) -> Iterator[Mistake]:
    seen = set()
    for index, place in enumerate(places):
        if place.id in seen:
            yield Mistake(f"another {key} is {quoted(place.id)}", "Rename one.", (key, index))
        seen.add(place.id)


def load_territory(path: Path) -> Territory:
    return load(Territory, path)

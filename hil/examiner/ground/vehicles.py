"""Which vehicles are in the train, and what each new make-up gained or lost."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from hil.files.consists.consist import Consist, Vehicle
from hil.files.consists.switched import THE_TRAIN, Origin, origins_told


class Change(NamedTuple):
    coupled: bool  # else uncoupled
    behind: bool  # else ahead of the cab
    ours: list[Origin]  # the part with the cab; both parts are listed from the joint
    others: list[Origin]


class Vehicles:
    def __init__(self, consists: Mapping[str, Consist]) -> None:
        self._consists = consists
        self.origins = self.of(THE_TRAIN)  # from the front

    def __getitem__(self, origin: Origin) -> Vehicle:
        return self._consists[origin[0]].vehicles[origin[1]]

    def of(self, name: str) -> list[Origin]:
        return [(name, place) for place in range(len(self._consists[name].vehicles))]

    def cars_among(self, origins: Iterable[Origin]) -> list[Origin]:
        return [each for each in origins if self[each].role is None]

    @property
    def cars(self) -> list[Origin]:
        return self.cars_among(self.origins)

    def remade(self, words: str) -> Change | None:
        """None if the words make no sense, or tell of no one coupling or uncoupling."""
        before, after = self.origins, origins_told(words, self._consists) or self.origins
        self.origins = after
        part, whole = sorted((before, after), key=len)
        if len(part) == len(whole):
            return None
        if whole[: len(part)] == part:
            return Change(whole is after, True, part[::-1], whole[len(part) :])
        if whole[-len(part) :] == part:
            return Change(whole is after, False, part, whole[: -len(part)][::-1])
        return None

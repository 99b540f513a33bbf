"""Finds the features near a milepost at a cost that does not grow with the territory."""

import math
from collections import defaultdict
from collections.abc import Iterable
from operator import itemgetter
from typing import Generic, TypeVar

from onboard.track.features import Place, Stretch

BUCKET_MILES = 4.0
_BY_EXTENT = itemgetter(1, 2)

Found = TypeVar("Found", bound=Stretch | Place)


class Index(Generic[Found]):
    def __init__(self, features: Iterable[Found]) -> None:
        self._buckets: defaultdict[int, list[tuple[int, float, float, Found]]] = defaultdict(list)
        for number, feature in enumerate(features):
            low, high = _extent(feature)
            for bucket in range(_bucket(low), _bucket(high) + 1):
                self._buckets[bucket].append((number, low, high, feature))

    def between(self, one_mp: float, other_mp: float) -> list[Found]:
        """What touches the stretch, in order from the first milepost toward the second."""
        falling = one_mp > other_mp
        found = self._touching(other_mp, one_mp) if falling else self._touching(one_mp, other_mp)
        return [each[3] for each in sorted(found, key=_BY_EXTENT, reverse=falling)]

    def listed(self, low_mp: float, high_mp: float) -> list[Found]:
        """The same, in the order of the file."""
        return [each[3] for each in self._touching(low_mp, high_mp)]

    def _touching(self, low_mp: float, high_mp: float) -> list[tuple[int, float, float, Found]]:
        found = {}
        for bucket in range(_bucket(low_mp), _bucket(high_mp) + 1):
            for entry in self._buckets.get(bucket, ()):
                if entry[1] <= high_mp and entry[2] >= low_mp:
                    found[entry[0]] = entry
        return sorted(found.values())


def _extent(feature: Stretch | Place) -> tuple[float, float]:
    if isinstance(feature, Place):
        return feature.mp, feature.mp
    return feature.from_mp, feature.to_mp


def _bucket(mp: float) -> int:
    return math.floor(mp / BUCKET_MILES)

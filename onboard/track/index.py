"""Finds the features near a milepost at a cost that does not grow with the territory."""

import math
from collections import defaultdict
from collections.abc import Iterable
from typing import Generic, TypeVar

from onboard.track.features import Place, Stretch

BUCKET_MILES = 4.0

Found = TypeVar("Found", bound=Stretch | Place)


class Index(Generic[Found]):
    def __init__(self, features: Iterable[Found]) -> None:
        self._buckets: defaultdict[int, list[tuple[float, float, int, Found]]] = defaultdict(list)
        for number, feature in enumerate(features):
            low, high = _extent(feature)
            for bucket in range(_bucket(low), _bucket(high) + 1):
                self._buckets[bucket].append((low, high, number, feature))

    def between(self, one_mp: float, other_mp: float) -> list[Found]:
        """What touches the stretch, in order from the first milepost toward the second."""
        found = self.listed(*sorted((one_mp, other_mp)))
        return sorted(found, key=_extent, reverse=one_mp > other_mp)

    def listed(self, low_mp: float, high_mp: float) -> list[Found]:
        """The same, in the order of the file."""
        found = {
            number: feature
            for bucket in range(_bucket(low_mp), _bucket(high_mp) + 1)
            for low, high, number, feature in self._buckets.get(bucket, ())
            if low <= high_mp and high >= low_mp
        }
        return [found[number] for number in sorted(found)]


def _extent(feature: Stretch | Place) -> tuple[float, float]:
    if isinstance(feature, Place):
        return feature.mp, feature.mp
    return feature.from_mp, feature.to_mp


def _bucket(mp: float) -> int:
    return math.floor(mp / BUCKET_MILES)

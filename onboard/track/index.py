"""Finds the features near a milepost at a cost that does not grow with the territory."""

import math
from collections import defaultdict
from collections.abc import Iterable
from operator import itemgetter
from typing import Generic, TypeVar

from onboard.track.features import Place, Stretch

BUCKET_MILES = 1.0
_BY_EXTENT = itemgetter(1, 2)
_MOST_KEPT = 64

Found = TypeVar("Found", bound=Stretch | Place)


class Index(Generic[Found]):
    def __init__(self, features: Iterable[Found]) -> None:
        self._buckets: defaultdict[int, list[tuple[int, float, float, Found]]] = defaultdict(list)
        for number, feature in enumerate(features):
            low, high = _extent(feature)
            for bucket in range(_bucket(low), _bucket(high) + 1):
                self._buckets[bucket].append((number, low, high, feature))
        # A train asks about the same few buckets for minutes on end.
        self._kept: dict[tuple[float, float, int], list[tuple[int, float, float, Found]]] = {}

    def between(self, one_mp: float, other_mp: float) -> list[Found]:
        """What touches the stretch, in order from the first milepost toward the second."""
        if one_mp > other_mp:
            return self._touching(other_mp, one_mp, -1)
        return self._touching(one_mp, other_mp, 1)

    def listed(self, low_mp: float, high_mp: float) -> list[Found]:
        """The same, in the order of the file."""
        return self._touching(low_mp, high_mp, 0)

    def _touching(self, low_mp: float, high_mp: float, sign: int) -> list[Found]:
        key = low_mp // BUCKET_MILES, high_mp // BUCKET_MILES, sign
        if (near := self._kept.get(key)) is None:
            buckets = range(_bucket(low_mp), _bucket(high_mp) + 1)
            found = {each[0]: each for bucket in buckets for each in self._buckets.get(bucket, ())}
            near = sorted(found.values())
            if sign:
                near.sort(key=_BY_EXTENT, reverse=sign < 0)
            if len(self._kept) >= _MOST_KEPT:
                self._kept.clear()
            self._kept[key] = near
        return [feature for _, low, high, feature in near if low <= high_mp and high >= low_mp]


def _extent(feature: Stretch | Place) -> tuple[float, float]:
    if isinstance(feature, Place):
        return feature.mp, feature.mp
    return feature.from_mp, feature.to_mp


def _bucket(mp: float) -> int:
    return math.floor(mp / BUCKET_MILES)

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
        low, high = sorted((one_mp, other_mp))
        found = {
            (entry[0], entry[2]): entry[3]
            for bucket in range(_bucket(low), _bucket(high) + 1)
            for entry in self._buckets.get(bucket, ())
            if entry[0] <= high and entry[1] >= low
        }
        return [found[key] for key in sorted(found, reverse=one_mp > other_mp)]


def _extent(feature: Stretch | Place) -> tuple[float, float]:
    if isinstance(feature, Place):
        return feature.mp, feature.mp
    return feature.from_mp, feature.to_mp


def _bucket(mp: float) -> int:
    return math.floor(mp / BUCKET_MILES)

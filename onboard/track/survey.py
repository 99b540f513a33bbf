"""Turns a milepost into latitude and longitude, and back."""

import math
from collections.abc import Sequence

import numpy as np

from onboard.track.features import SurveyPoint
from onboard.units import FT_PER_MILE

FT_PER_DEGREE = 364_813.0
_INVENTED_START = 36.0, -96.0
_STRAIGHT_MILES = 4000


class Survey:
    """Straight legs between surveyed points. With none, an invented line that runs due east."""

    def __init__(self, points: Sequence[SurveyPoint], from_mp: float, to_mp: float) -> None:
        rows = [(point.mp, point.lat, point.lon) for point in points]
        if not rows:
            lat, lon = _INVENTED_START
            miles = min(to_mp - from_mp, _STRAIGHT_MILES)
            east_deg = miles * FT_PER_MILE / FT_PER_DEGREE / math.cos(math.radians(lat))
            rows = [(from_mp, lat, lon), (from_mp + miles, lat, lon + east_deg)]
        self._mp = np.array(rows)[:, 0]
        self._legs = [
            (*rows[n], *np.subtract(rows[n + 1], rows[n]).tolist()) for n in range(len(rows) - 1)
        ]

    def place(self, mp: float) -> tuple[float, float, float]:
        """Latitude, longitude, and the course toward increasing mileposts."""
        start_mp, lat, lon, miles, north_deg, east_deg = self._legs[self._leg_at(mp)]
        share = (mp - start_mp) / miles
        course = math.atan2(east_deg * math.cos(math.radians(lat)), north_deg)
        return lat + share * north_deg, _wrapped(lon + share * east_deg), math.degrees(course) % 360

    def locate(self, lat: float, lon: float, near_mp: float | None) -> tuple[float, float]:
        """The nearest milepost, and how many feet off the line the point is."""
        legs = range(len(self._legs))
        if near_mp is not None:
            legs = range(self._leg_at(near_mp - 0.5), self._leg_at(near_mp + 0.5) + 1)
        off_ft, mp = min(self._project(leg, lat, lon) for leg in legs)
        return mp, off_ft

    def _leg_at(self, mp: float) -> int:
        return min(max(int(self._mp.searchsorted(mp)) - 1, 0), len(self._legs) - 1)

    def _project(self, leg: int, lat: float, lon: float) -> tuple[float, float]:
        start_mp, start_lat, start_lon, miles, north_deg, east_deg = self._legs[leg]
        narrowing = math.cos(math.radians(start_lat))
        along = complex(east_deg * narrowing, north_deg)
        east_of_start = _wrapped(lon - start_lon - east_deg / 2) + east_deg / 2
        point = complex(east_of_start * narrowing, lat - start_lat)
        share = (point / along).real
        share = max(share, 0.0) if leg > 0 else share
        share = min(share, 1.0) if leg < len(self._legs) - 1 else share
        return abs(point - share * along) * FT_PER_DEGREE, start_mp + share * miles


def _wrapped(lon: float) -> float:
    return (lon + 180) % 360 - 180

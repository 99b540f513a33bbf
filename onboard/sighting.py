"""The raw measures of motion, which the navigator and the guard each make their own use of."""

from typing import NamedTuple

ODOMETER_WRAPS_FT = 2**20 / 10


class Sighting(NamedTuple):
    """A GPS fix, placed on the line. Both figures are toward higher mileposts."""

    t_s: float
    place_ft: float
    speed_fps: float

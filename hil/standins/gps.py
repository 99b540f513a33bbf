"""A GPS receiver whose error wanders."""

import math
from random import Random

from firmware_bridge.frames import PlantPosition, PlantSky
from firmware_bridge.nmea import Fix, rmc_sentence
from hal.ports import Wiring
from hil.standins.standin import CanStandIn
from onboard.track.survey import FT_PER_DEGREE

ERROR_SIGMA_FT = 5.0
ERROR_KEPT = 0.98  # from one fix to the next


class GpsReceiver(CanStandIn):
    def __init__(self, wiring: Wiring, seed: int, wanders: bool = True) -> None:
        super().__init__(wiring, PlantPosition, PlantSky)
        self._line = wiring.stream("gps", "device")
        self._sigma_ft = ERROR_SIGMA_FT * wanders
        self._random = Random(f"gps {seed}")
        self._error_ft = self._draw()

    def step(self, now_s: float) -> None:
        if self.port.waiting:
            for frame in self.inbox.take(now_s, self.port.receive()):
                if isinstance(frame, PlantSky):
                    self._line.send(rmc_sentence(frame.time_s, self._fix(frame)))

    def _draw(self) -> complex:
        return complex(self._random.gauss(), self._random.gauss()) * self._sigma_ft

    def _fix(self, sky: PlantSky) -> Fix | None:
        place = self.inbox.fresh(PlantPosition)
        if place is None or not sky.visible:
            return None
        self._error_ft = ERROR_KEPT * self._error_ft + math.sqrt(1 - ERROR_KEPT**2) * self._draw()
        error_deg = self._error_ft / FT_PER_DEGREE
        east_deg = error_deg.real / math.cos(math.radians(place.lat))
        return Fix(place.lat + error_deg.imag, place.lon + east_deg, sky.speed_mph, sky.course_deg)

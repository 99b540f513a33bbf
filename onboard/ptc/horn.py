"""Sounds the horn for a crossing if the engineer has not (CSX PTC item 15)."""

from onboard.events import Log
from onboard.ptc.locator import Locator
from onboard.track.database import TrackDatabase
from onboard.units import FPS_PER_MPH, FT_PER_MILE

SLOWEST_MPH = 3.0
FURTHEST_FT = FT_PER_MILE / 4
_CLOSE_FT = 100.0  # more than a second's change of speed, or a fix, moves the horn's place
_EARLY_S = 10.0  # a horn this much before it is due counts for the crossing


class HornProtection:
    def __init__(self, warning_s: float, log: Log) -> None:
        self._warning_s, self._log = warning_s, log
        self.crossing: str | None = None
        self._crossing_mp = 0.0
        self._answered = self.sounding = False
        self.may_change = False  # before the next look

    def look(self, database: TrackDatabase, locator: Locator) -> None:
        reach_mp = locator.lead_mp + locator.sign * 2 * FURTHEST_FT / FT_PER_MILE
        ahead = database.crossings.between(locator.lead_mp, reach_mp)
        crossing = next((each for each in ahead if each.kind == "road" and not each.quiet), None)
        if crossing is None or locator.shoving:
            self.crossing = None
        elif (crossing.id, crossing.mp) != (self.crossing, self._crossing_mp):
            self.crossing, self._crossing_mp, self._answered = crossing.id, crossing.mp, False

    def step(self, locator: Locator, engineer_sounding: bool) -> None:
        was_sounding, self.sounding = self.sounding, False
        self.may_change = self.crossing is not None
        if self.crossing is None:
            return
        room_ft, speed_fps = locator.feet_to(self._crossing_mp), locator.speed_mph * FPS_PER_MPH
        due_ft = min(self._warning_s * speed_fps, FURTHEST_FT)
        self._answered |= engineer_sounding and room_ft < due_ft + _EARLY_S * speed_fps
        if locator.speed_mph < SLOWEST_MPH:
            return
        self.sounding = 0 < room_ft < due_ft and not self._answered
        close = min(abs(room_ft), abs(room_ft - due_ft)) < speed_fps + _CLOSE_FT
        self.may_change = close or engineer_sounding or locator.speed_mph < 2 * SLOWEST_MPH
        if self.sounding and not was_sounding:
            self._log.add("ptc_horn", f"PTC sounded the horn for {self.crossing}")

"""Two long, a short and a long for each road crossing (49 CFR 222.21)."""

from onboard.units import FPS_PER_MPH, FT_PER_MILE
from onboard.view import CabView

NOTICE_S = 18.0  # the rule gives 15 to 20
FURTHEST_FT = FT_PER_MILE / 4
LOOK_AHEAD_S = 1.5  # at the quarter mile, so as to be sounding as it is passed; ours
PAUSES_S = (3, 7, 9)  # from the first blast; the last is held until the crossing is reached
SLOWEST_MPH = 0.5


class Horn:
    def __init__(self) -> None:
        self._crossing: str | None = None
        self._sounded_s = 0

    def wanted(self, view: CabView, head_mp: float, sign: int, gain_fps2: float) -> bool:
        """Called each second."""
        speed_fps = view.speed_mph * FPS_PER_MPH
        reach_ft = (speed_fps + max(gain_fps2, 0) * NOTICE_S / 2) * NOTICE_S
        reach_ft = min(reach_ft, FURTHEST_FT + speed_fps * LOOK_AHEAD_S)
        ahead = view.database.crossings.between(head_mp, head_mp + sign * reach_ft / FT_PER_MILE)
        crossing = next((e.id for e in ahead if e.kind == "road" and not e.quiet), None)
        self._sounded_s = self._sounded_s + 1 if crossing == self._crossing else 0
        self._crossing = crossing if view.speed_mph >= SLOWEST_MPH else None
        return self._crossing is not None and self._sounded_s not in PAUSES_S

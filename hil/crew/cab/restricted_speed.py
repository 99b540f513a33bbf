"""The speed from which this train stops within half the range of vision (Frisco 93)."""

from math import ceil, floor

from hal.scene import Scene
from hil.crew.cab.paperwork import Paperwork
from hil.railroad.lie import lie_of
from hil.railroad.sight import BEAM_FT, CLEAR_FT, is_night
from hil.train.stopping import Brakes, Stopping
from onboard.units import FT_PER_MILE

SHARE_OF_THE_HALF = 0.8  # the rest is for the time to act, and for uneven running; ours
AMPLE_FT = 3000.0  # more sight than this is not reckoned with
DUSK_NOTICE_S = 120.0
_STEP_FT, _STEP_PERCENT, _STEP_PSI = 10.0, 0.1, 4.0  # each is rounded against the train


class RestrictedSpeed:
    def __init__(self, paperwork: Paperwork) -> None:
        self._paperwork = paperwork
        self._stopping: Stopping | None = None
        self._worked_out: dict[tuple[int, int, int], float] = {}

    def sight_ft(self, scene: Scene, mp: float, now_s: float) -> float:
        """What it will be from there, for one who knows the curves, crests and tunnels."""
        chart, sign = self._paperwork.chart, scene.sign
        sight_ft = min(scene.visibility_ft, lie_of(chart).open_ft(mp, sign, CLEAR_FT))
        beam_ft = BEAM_FT["bright"]
        limits = chart.limits.between(mp, mp + sign * AMPLE_FT / FT_PER_MILE)
        dusk = not scene.night and is_night(self._paperwork.start.time_s + now_s + DUSK_NOTICE_S)
        dark = dusk or any(each.kind == "tunnel" for each in limits)
        return min(sight_ft, beam_ft) if dark else sight_ft

    def mph(self, sight_ft: float, grade: float, undercharged_psi: float) -> float:
        key = (
            floor(SHARE_OF_THE_HALF * min(sight_ft, AMPLE_FT) / 2 / _STEP_FT),
            floor(100 * grade / _STEP_PERCENT + 1e-6),
            ceil(max(undercharged_psi - 1, 0) / _STEP_PSI),
        )
        if key not in self._worked_out:
            self._stopping = self._stopping or Stopping(self._paperwork.consist)
            brakes = Brakes(undercharged_psi=key[2] * _STEP_PSI)
            feet, percent = max(key[0], 1) * _STEP_FT, key[1] * _STEP_PERCENT
            self._worked_out[key] = self._stopping.speed_mph(feet, percent, brakes)
        return self._worked_out[key]

"""How far the throttle may be opened, given the rail, the knuckles and the climb."""

from typing import NamedTuple

import numpy as np

from hil.files.consists.consist import Consist
from hil.files.consists.equipment import LocomotiveKind
from hil.rulebook.makeup import Makeup
from hil.train.conditions import Rail
from hil.train.traction import POWER_CURVE, RAIL_EFFICIENCY, SAND_GAIN
from hil.train.train import RAIL_ADHESION
from onboard.arrays import Floats
from onboard.units import LB_PER_TON

AC_ADHESION, DC_ADHESION = 0.45, 0.33  # of a unit's weight on dry rail; ours
KLB_MPH_PER_HP = 0.375  # 550 ft·lb/s
# Shares of a knuckle's strength (CP 10.2). All three are ours.
EASY_SHARE = 0.8  # of the weakest, leaving room for the slack to run out
CLIMBING_SHARE = 0.88  # of the weakest, with the slack stretched; the examiner allows 0.9
UTMOST_SHARE = 0.95  # of each one's own, when nothing less will start the train
MOST_BUFF_KLB = 240.0  # ahead of pushers; the examiner allows 250
SAND_FROM_SHARE = 0.9  # of the bare rail's grip, so that sand is down before the slip; ours
# As shares of the train's weight. All three are ours.
AMPLE_SURPLUS = 0.001  # gains 1 mph in 45 s
BRISK_SURPLUS = 0.00025  # gains 1 mph in 3 minutes
LEAST_SURPLUS = 0.00005  # gains 1 mph in 15 minutes
METER_READS_FROM_KLB = 20.0  # it shows whole klb
METER_TOLERANCE = 0.05  # between the meter and the ratings, before the meter is believed
_NOTCHES = np.arange(9)
_REMOTE_OFFSETS = (1, -1, 2, -2, 3, -3, 4)


class Ceiling(NamedTuple):
    notch: int
    remote_offset: int  # how many notches the remotes work above the head end
    lifts: bool  # whether that will start the train


def remote_notch(notch: int, offset: int) -> int:
    """They draw away from the head end by no more than a notch at a time."""
    return max(0, min(8, 2 * notch, notch + offset))


class Power:
    def __init__(self, consist: Consist, rail: Rail) -> None:
        vehicles = consist.vehicles
        units = [
            (index, each.tons, spec)
            for index, each in enumerate(vehicles)
            if each.working and isinstance(spec := each.spec, LocomotiveKind)
        ]
        places = np.array([index for index, _, _ in units])
        helper = np.cumsum([vehicles[index].role in ("remote", "helper") for index in places]) > 0
        self._remote = helper | (places >= len(Makeup(consist).head_end))
        self._starting_klb = np.array([spec.starting_klb for _, _, spec in units])
        self._klb_mph = np.array([s.hp * RAIL_EFFICIENCY * KLB_MPH_PER_HP for _, _, s in units])
        self._retarding_klb = np.array([spec.retarding_klb for _, _, spec in units])
        dry_tons = [tons * (AC_ADHESION if spec.ac else DC_ADHESION) for _, tons, spec in units]
        dry_klb = np.array(dry_tons) * LB_PER_TON / 1000
        self._bare_klb = dry_klb * RAIL_ADHESION[rail]
        self._sanded_klb = np.minimum(dry_klb, self._bare_klb * SAND_GAIN)
        self._slippery, self._weight_klb = rail != "dry", consist.tons * LB_PER_TON / 1000
        # A coupler carries the effort ahead of it, less what the tons ahead of it use.
        used = np.cumsum([each.tons for each in vehicles]) / consist.tons
        self._carried = (places[:, None] <= np.arange(len(vehicles))) - used
        knuckles_klb = np.array([each.knuckle_klb for each in vehicles])
        self._knuckles_klb = np.minimum(knuckles_klb, np.roll(knuckles_klb, -1))
        self._shown = 1.0  # how much of the head end's rating the load meter has shown
        self.too_little_klb = 0.0  # a starting effort that has been tried, and did not do
        easy_notch = self._most_notch(0, 0, EASY_SHARE * self._knuckles_klb.min())
        self._easy_klb = self.efforts_klb(0, 0)[easy_notch]

    def efforts_klb(self, speed_mph: float, remote_offset: int) -> Floats:
        """Of the whole train, in each notch."""
        return np.asarray(self._believed(self._rated_klb(speed_mph, remote_offset)).sum(axis=1))

    def ceiling(self, speed_mph: float, drag_klb: float) -> Ceiling:
        """The usual one, or the gentlest beyond it that would start the train here."""
        easy = drag_klb + AMPLE_SURPLUS * self._weight_klb <= self._easy_klb
        share = EASY_SHARE if easy else CLIMBING_SHARE
        usual_klb, utmost_klb = share * self._knuckles_klb.min(), UTMOST_SHARE * self._knuckles_klb
        offsets = (0, *_REMOTE_OFFSETS) if self._remote.any() else (0,)
        for surplus in BRISK_SURPLUS, LEAST_SURPLUS:
            needed_klb = max(drag_klb + surplus * self._weight_klb, self.too_little_klb + 1)
            for most_draft_klb in usual_klb, utmost_klb:
                for offset in offsets:
                    starting_klb = self.efforts_klb(0, offset)
                    least = int(np.searchsorted(starting_klb, needed_klb))
                    if least <= self._most_notch(0, offset, most_draft_klb):
                        usual = self._usual_notch(speed_mph, offset, drag_klb)
                        if most_draft_klb is utmost_klb:  # keep that effort as the speed rises
                            no_harder = self.efforts_klb(speed_mph, offset) <= starting_klb[least]
                            most = self._most_notch(speed_mph, offset, utmost_klb)
                            least = min(int(no_harder.sum()) - 1, most)
                        return Ceiling(max(least, usual), offset, True)
        return Ceiling(self._most_notch(speed_mph, 0, usual_klb), 0, False)

    def needs_sand(self, speed_mph: float, notch: int, remote_offset: int, dynamic: float) -> bool:
        """In this notch or the next (CSX 5503)."""
        if not self._slippery or not (notch or dynamic):
            return False
        pulling_klb = self._rated_klb(speed_mph, remote_offset)[min(notch + 1, 8)]
        efforts_klb = pulling_klb if notch else self._retarding_klb * dynamic / 8
        return bool((efforts_klb > SAND_FROM_SHARE * self._bare_klb).any())

    def watch_load_meter(self, speed_mph: float, notch: int, head_end_klb: float) -> None:
        """With the load settled and no slip. The paperwork may be wrong, or a unit dead."""
        rated_klb = self._rated_klb(speed_mph, 0)[notch, ~self._remote].sum()
        if min(rated_klb, head_end_klb) >= METER_READS_FROM_KLB:
            shown = float(head_end_klb / rated_klb)
            self._shown = shown if abs(shown - 1) > METER_TOLERANCE else 1.0

    def _rated_klb(self, speed_mph: float, remote_offset: int) -> Floats:
        """By notch and unit: the lesser of the current limit, and the power over the speed."""
        remotes = np.array([remote_notch(notch, remote_offset) for notch in range(9)])
        load = np.where(self._remote, remotes[:, None], _NOTCHES[:, None]) / 8
        by_power_klb = self._klb_mph * load**POWER_CURVE / max(speed_mph, 0.1)
        return np.asarray(np.minimum(self._starting_klb * load, by_power_klb))

    def _believed(self, rated_klb: Floats) -> Floats:
        return np.where(self._remote, rated_klb, rated_klb * self._shown)

    def _usual_notch(self, speed_mph: float, remote_offset: int, drag_klb: float) -> int:
        """Within the easy share of a knuckle, while that leaves enough to gain speed."""
        weakest_klb = self._knuckles_klb.min()
        notch = self._most_notch(speed_mph, remote_offset, EASY_SHARE * weakest_klb)
        ample_klb = drag_klb + AMPLE_SURPLUS * self._weight_klb
        if notch == 8 or self.efforts_klb(speed_mph, remote_offset)[notch] >= ample_klb:
            return notch
        return self._most_notch(speed_mph, remote_offset, CLIMBING_SHARE * weakest_klb)

    def _most_notch(self, speed_mph: float, remote_offset: int, most_draft_klb: Floats) -> int:
        rated_klb = self._rated_klb(speed_mph, remote_offset)
        couplers_klb = self._believed(rated_klb) @ self._carried
        holds = ((couplers_klb <= most_draft_klb) & (couplers_klb >= -MOST_BUFF_KLB)).all(axis=1)
        grips = (rated_klb < self._sanded_klb).all(axis=1)
        return int(np.cumprod(holds & grips).sum()) - 1

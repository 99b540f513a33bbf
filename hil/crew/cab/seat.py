"""What the engineer has in hand and in view, which each of its jobs works from."""

from hil.crew.cab.handles import Handles
from hil.crew.cab.limits import Limits
from hil.crew.cab.plan import Plan
from hil.crew.cab.train_estimate import TrainEstimate
from onboard.units import FPS_PER_MPH, GRAVITY_FPS2
from onboard.view import CabView

CLEAR_OF_IT_FT = 100.0  # the least that it means to leave before an obstruction
BRAKES_APPLY_S = 12.0  # ours


class Seat:
    # These are new each second.
    view: CabView
    plan: Plan
    limits: Limits
    sight_ft: float  # from the leading end

    def __init__(self, handles: Handles, estimate: TrainEstimate, facing: int) -> None:
        self.handles, self.estimate, self.facing = handles, estimate, facing
        self.needs_ptc = self.dynamic_lost = False
        self.stopping_fps2 = 0.0  # while it has been told to stop
        self.stopped_hard = False  # on a steep grade, and not yet got away

    @property
    def stopped(self) -> bool:
        return self.view.speed_mph < 0.1

    @property
    def can_start(self) -> bool:
        return self.estimate.ceiling(self.plan.grade, 0).lifts

    @property
    def needs_hand_brakes(self) -> bool:
        return GRAVITY_FPS2 * abs(self.plan.grade) > self.estimate.independent_fps2

    @property
    def needed_for_an_obstruction_fps2(self) -> float:
        speed_fps = self.view.speed_mph * FPS_PER_MPH
        room_ft = self.limits.obstruction_ft - CLEAR_OF_IT_FT - speed_fps * BRAKES_APPLY_S
        return speed_fps**2 / (2 * max(room_ft, 1.0))

    @property
    def rolling_back(self) -> bool:
        return self.view.locomotive is not None and self.view.locomotive.speed_mph < -0.3

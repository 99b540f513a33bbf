"""Vehicles that are coupled to each other and not to the cab. At rest, they sleep."""

from dataclasses import replace

import numpy as np

from hil.files.consists.consist import Consist
from hil.files.scenario.cuts import StandingCut
from hil.railroad.side_forces import SideForces
from hil.train import ground_work, steady_state
from hil.train.layout import Drive
from hil.train.standing import stand
from hil.train.train import Train
from onboard.track.footprint import Footprint
from onboard.track.route import Leg
from onboard.units import PA_PER_PSI

NAP_CYCLES = 200
_WAKEFUL_CYCLES = 100  # enough for a cock that is opened to be felt
_QUIET_PA = 200.0  # a pipe that changes by 5 psi a minute is this far from its quick action chamber


class Cut:
    lit = False

    def __init__(self, name: str, train: Train, footprint: Footprint, cycles: int) -> None:
        self.name, self.train, self.footprint = name, train, footprint
        self.fouls: tuple[Leg, ...] = ()
        self.side_forces: SideForces | None = None  # watched only while it rolls
        self.awake = True
        self.since = cycles  # when it woke, or how far its sleep has been worked out
        train.drive = Drive(independent_pa=train.drive.independent_pa, valve_cut_in=False)

    @property
    def rising(self) -> bool:
        return self.train.facing * self.train.gauges.speed_mph > 0

    @property
    def moving_mph(self) -> float:
        return abs(self.train.gauges.speed_mph) if self.awake else 0.0

    def wake(self, cycles: int) -> None:
        if not self.awake:
            self._stand(cycles - self.since)
        self.awake, self.since = True, cycles

    def doze(self, cycles: int) -> None:
        """Fall asleep, if nothing is happening."""
        train = self.train
        if cycles - self.since < _WAKEFUL_CYCLES or train.bodies["speed_mps"].any():
            return
        air = np.asarray(train.air)
        changing = np.abs(air["quick_action_pa"] - air["pipe_pa"]).max() > _QUIET_PA
        if not (changing or air["vent_lift"].any() or train.pipework.opening_s):
            self.awake, self.since = False, cycles

    def stir(self, cycles: int) -> None:
        """Catch up on the air, with one true cycle to learn whether the brakes still hold."""
        valves_moved = self._stand(cycles - self.since - 1)
        self.train.advance()
        self.since = cycles
        self.awake = bool(valves_moved or np.asarray(self.train.bodies)["speed_mps"].any())

    def _stand(self, cycles: int) -> int:
        return stand(np.asarray(self.train.air), np.asarray(self.train.bodies), cycles)


def left_standing(written: StandingCut, consist: Consist, number: int, ours: Train) -> Train:
    """Its first vehicle is at its lower end, and the cocks at both ends are closed."""
    seed = int(np.random.default_rng([ours.conditions.seed, 7, number]).integers(2**31))
    conditions = replace(ours.conditions, seed=seed, speed_mph=0.0, charged=False)
    train = Train(consist, conditions, ours.profile, written.milepost, -1)
    train.origins = [(written.id, at) for at in range(len(consist.vehicles))]
    train.pipework.take_device_off()
    ground_work.set_hand_brakes(train, written.hand_brakes)
    if written.charged:
        psi = written.charged_psi or conditions.regulating_psi
        for column in steady_state.CHARGED:
            train.air[column] = psi * PA_PER_PSI
    train.settle()
    return train

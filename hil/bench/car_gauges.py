"""What gauges on any car would read, at the moment of the trace's latest row."""

from collections.abc import Sequence

import numpy as np

from hil.run.observer import Observer
from hil.run.run import CYCLES_PER_ROW
from hil.run.world import World
from onboard.units import N_PER_KLB, PA_PER_PSI

_PRESSURES = {
    "bp_psi": "pipe_pa",
    "bc_psi": "cylinder_pa",
    "aux_psi": "aux_pa",
    "emergency_psi": "emergency_pa",
}


class CarGauges(Observer):
    def begin(self, world: World) -> None:
        self.see(world, (), False)

    def see(self, world: World, events: Sequence[tuple[float, str, str]], last: bool) -> None:
        if world.cycles % CYCLES_PER_ROW == 0:
            train = world.train
            pressures = {name: np.array(train.air[each]) for name, each in _PRESSURES.items()}
            self._moment = train.consist.car_indexes, pressures, np.array(train.bodies["coupler_n"])

    def of_car(self, car: int) -> dict[str, float]:
        """Cars count from 1. The coupler is the one ahead of the car, and draft is positive."""
        indexes, pressures, couplers_n = self._moment
        if not 1 <= car <= len(indexes):
            raise IndexError(f"there is no car {car}: the train has {len(indexes)}, counted from 1")
        at = indexes[car - 1]
        read = {name: max(0.0, each[at]) / PA_PER_PSI for name, each in pressures.items()}
        read["coupler_klb"] = couplers_n[at - 1] / N_PER_KLB if at else 0.0
        return {name: round(float(value), 2) for name, value in read.items()}

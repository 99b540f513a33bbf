"""The state of the hoses and angle cocks. Joint `i` is the one behind vehicle `i`."""

import numpy as np

from hil.train.assembly import LEAK_MEASURED_AT_PSI, joint_gains, leak_per_s
from hil.train.conditions import Conditions
from hil.train.layout import Air, Body
from hil.train.pipe import OPEN_HOSE_PER_S
from onboard.kernels import Records
from onboard.units import AIR_PER_CFM, PA_PER_PSI


class Pipework:
    """Change the sets, then call `refit`."""

    def __init__(self, air: Records[Air], bodies: Records[Body], conditions: Conditions) -> None:
        self._air, self._bodies, self._conditions = air, bodies, conditions
        self.closed_cocks: set[int] = set()
        self.parted_hoses: set[int] = set()
        self.leaks_cfm: dict[int, float] = {}
        self.separated: set[int] = set()

    def refit(self) -> None:
        air = self._air
        separated = self.separated = set(np.flatnonzero(self._bodies["parted"]).tolist())
        gains = joint_gains(air, self._conditions)
        leaks = np.full(len(air), leak_per_s(self._conditions))
        for index, cfm in self.leaks_cfm.items():
            at_full_pa = LEAK_MEASURED_AT_PSI * PA_PER_PSI
            leaks[index] += cfm * AIR_PER_CFM / (at_full_pa * air[index].pipe_m3)
        for joint in self.parted_hoses | separated:
            leaks[joint + (joint in self.closed_cocks) : joint + 2] = OPEN_HOSE_PER_S
        shut = list(self.closed_cocks | self.parted_hoses | separated)
        gains[shut] = air["flow"][shut] = 0.0
        air["flow_gain"], air["leak_per_s"] = gains, leaks

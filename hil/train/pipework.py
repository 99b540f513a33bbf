"""The state of the hoses and angle cocks. Joint `i` is the one behind vehicle `i`."""

from typing import Literal

import numpy as np

from hil.train.assembly import LEAK_MEASURED_AT_PSI, joint_gains, leak_per_s
from hil.train.conditions import Conditions
from hil.train.layout import Air, Body
from hil.train.pipe import OPEN_HOSE_PER_S
from onboard.kernels import Records
from onboard.units import AIR_PER_CFM, PA_PER_PSI

Cock = Literal["closed", "open", "opening"]

OPENS_SLOWLY_S = 90  # ours


class Pipework:
    """Change the sets, then call `refit`."""

    def __init__(self, air: Records[Air], bodies: Records[Body], conditions: Conditions) -> None:
        self._air, self._bodies, self._conditions = air, bodies, conditions
        self.closed_cocks: set[int] = set()  # each at the rear of its vehicle
        self.closed_ahead = {0}  # each at the front of its vehicle
        self.opening_s: dict[int, int] = {}  # how long a joint's cock has been easing open
        self.has_device = True  # the end-of-train device stops the last hose
        self.parted_hoses: set[int] = set()
        self.leaks_cfm: dict[int, float] = {}
        self.separated: set[int] = set()

    def turn_cock(self, index: int, end: Literal["ahead", "behind"], to: Cock) -> None:
        closed = self.closed_ahead if end == "ahead" else self.closed_cocks
        joint = index - (end == "ahead")
        if to == "opening" and index in closed and 0 <= joint < len(self._air) - 1:
            self.opening_s[joint] = 0
        (closed.add if to == "closed" else closed.discard)(index)
        self.refit()

    def open_further(self) -> None:
        """Called each second."""
        if self.opening_s:
            easing = self.opening_s.items()
            self.opening_s = {joint: s + 1 for joint, s in easing if s < OPENS_SLOWLY_S}
            self.refit()

    def take_device_off(self) -> None:
        self.has_device = False
        self.turn_cock(len(self._air) - 1, "behind", "closed")

    def refit(self) -> None:
        air = self._air
        separated = self.separated = set(np.flatnonzero(self._bodies["parted"]).tolist())
        gains = joint_gains(air, self._conditions)
        leaks = np.full(len(air), leak_per_s(self._conditions))
        for index, cfm in self.leaks_cfm.items():
            at_full_pa = LEAK_MEASURED_AT_PSI * PA_PER_PSI
            leaks[index] += cfm * AIR_PER_CFM / (at_full_pa * air[index].pipe_m3)
        last, apart = len(air) - 1, self.parted_hoses | separated
        loose_behind = (apart if self.has_device else apart | {last}) - self.closed_cocks
        loose_ahead = {0, *(joint + 1 for joint in apart - {last})} - self.closed_ahead
        leaks[list(loose_behind | loose_ahead)] = OPEN_HOSE_PER_S
        for joint, seconds in self.opening_s.items():
            gains[joint] *= ((seconds + 1) / (OPENS_SLOWLY_S + 1)) ** 4  # as its area squared
        shut = list(self.closed_cocks | apart | {index - 1 for index in self.closed_ahead})
        gains[shut] = air["flow"][shut] = 0.0
        air["flow_gain"], air["leak_per_s"] = gains, leaks

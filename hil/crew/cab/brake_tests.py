"""The engineer's side of the standing brake tests: it works the handles as the radio asks."""

import re
from functools import partial

from hil.crew.cab.conductor import Conductor
from hil.crew.cab.controls import Keys
from hil.crew.cab.handles import Handles
from hil.crew.cab.listener import Listener
from hil.crew.procedure import SECOND, Step, wait
from hil.files.scenario.jobs import TESTS, TestName

MADE_STANDING: tuple[TestName, ...] = (
    "class_1", "class_1a", "class_2", "class_3", "air_flow", "leakage", "transfer", "helper",
    "end_of_train", "locomotive_standing",
)  # fmt: skip
RESERVOIR_RISES_S = 20  # the equalizing reservoir, before the valve is cut in; ours
_SET_THEM_UP = re.compile(r"Set them up: ([\d.]+) psi")


class BrakeTests:
    def __init__(
        self,
        due: list[TestName],
        handles: Handles,
        keys: Keys,
        conductor: Conductor,
        heard: Listener,
    ) -> None:
        self._due, self._handles, self._keys = due, handles, keys
        self._conductor, self._heard = conductor, heard
        self._given_up = False
        self._cut_in = handles.stand.switches.cut_out_valve

    @property
    def next_due(self) -> TestName | None:
        for name in self._due:
            passed = any(each.startswith(TESTS[name].title) for each in self._heard.certificates)
            if name in MADE_STANDING and not passed:
                return name
        return self._heard.test_due

    def make(self, repaired: bool = False) -> Step:
        """One that fails is made once more after repairs. If it fails again, the train stays."""
        if (name := self.next_due) is None or self._given_up:
            return None
        self._heard.noting = True

        def judge() -> Step:
            self._heard.noting = False
            self._heard.unanswered.clear()
            if self.next_due != name:
                return self.make
            self._given_up = repaired
            return None if repaired else (self._conductor.have("repair"), partial(self.make, True))

        return self._conductor.have(name, self._answer), judge

    def _answer(self) -> Step:
        handles, stand, unanswered = self._handles, self._handles.stand, self._heard.unanswered
        words = unanswered.pop(0) if unanswered else ""
        if asked := _SET_THEM_UP.match(words):
            handles.reduce_to(float(asked[1]))
        elif words.startswith("Cut out the brake valve"):
            self._cut_in = stand.switches.cut_out_valve
            stand.set(cut_out_valve="out")
        elif words.startswith(("Release them", "Charge the rear")) and handles.reduction_psi:
            handles.release()
            if words.endswith("cut in."):
                return wait(RESERVOIR_RISES_S), partial(stand.set, cut_out_valve=self._cut_in)
        elif words.endswith("Operate the emergency switch."):
            self._keys.press(["eot_emergency"])
        elif words.startswith("Full independent, reverser forward"):
            stand.set(independent=1, reverser="forward", throttle=1)
        elif words == "Throttle to idle.":
            handles.idle()
        return SECOND

"""Whether anyone is between the equipment without three-step protection."""

from math import inf

from hil.examiner.sample import Sample
from hil.railroad.switching_calls import Call
from onboard.events import Event

_SAME_STEP_S = 1.0  # a step may move the handles and do the work at one stroke
_STEPS_IN_AFTER_S, _FULL_INDEPENDENT = 2.0, 0.9  # ours
_STILL_BETWEEN = "three_step", "set_brakes", "stop"  # any other call is made from the clear


def lacking(now: Sample) -> str:
    """Empty if the protection is given."""
    faults = {
        "the independent not full": now.independent < _FULL_INDEPENDENT,
        "the throttle open": now.throttle,
        "the reverser not centred": now.reverser != "neutral",
    }
    return ", ".join(words for words, wrong in faults.items() if wrong)


class ThreeStep:
    """The conductor asks for it and waits, so it can only be taken from him. A step does not."""

    def __init__(self) -> None:
        self.between = False  # the conductor is
        self.unprotected: tuple[Event, str] | None = None  # a step's act, in the present sample
        self._asked = False
        self._doubted: tuple[Event, str] | None = None
        self._given_s = self._lacked_s = -inf

    def see(self, now: Sample) -> None:
        self.unprotected = None
        if now.moving or lacking(now):
            self._lacked_s = now.t_s
        else:
            self.excuse(now)
        if self._doubted and now.t_s - self._doubted[0].t_s >= _SAME_STEP_S:
            self.unprotected, self._doubted = self._doubted, None
        self._asked &= bool(now.ground_job)
        given = now.t_s - self._lacked_s >= _STEPS_IN_AFTER_S
        self.between = self._asked and (self.between or given)

    def hear(self, call: Call) -> None:
        self._asked = call.name == "three_step" or (self._asked and call.name in _STILL_BETWEEN)
        self.between &= self._asked

    def act_by_a_step(self, act: Event, now: Sample) -> None:
        if now.t_s - self._given_s > _SAME_STEP_S:
            self._doubted = self._doubted or (act, lacking(now) or "the train moving")

    def excuse(self, now: Sample) -> None:
        self._given_s, self._doubted = now.t_s, None

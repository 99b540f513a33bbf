"""Keeps in mind which of the conductor's switching calls are in force."""

from hil.railroad.switching_calls import CAR_FT, Call

_WAYS = {"ahead": 1, "stretch": 1, "back": -1, "slack": -1}


class Calls:
    def __init__(self) -> None:
        self.begun = False  # a call has been heard, in the job in hand
        self.finished = False
        self.move: Call | None = None
        self.brakes: Call | None = None  # a reduction or a release that has yet to be made
        self.three_step = False
        self.independent_off = False  # for a test of the hand brakes
        self.may_pass: set[str] = set()  # stop signals, by the dispatcher's word to the conductor
        self.run_ft = 0.0  # the way that was called, since it was called

    @property
    def way(self) -> int:
        """1 for ahead, -1 for back, and 0 for a stand."""
        return _WAYS[self.move.name] if self.move and not self.three_step else 0

    @property
    def count_ft(self) -> float | None:
        """None for the slack or a stretch, which have no count."""
        return None if self.move is None or self.move.cars is None else self.move.cars * CAR_FT

    def hear(self, call: Call) -> None:
        self.begun, self.finished = True, call.name == "done"
        self.independent_off &= call.name in ("clear", "release")
        if call.name in _WAYS:
            self.move, self.run_ft = call, 0.0
        elif call.name in ("set_brakes", "release"):
            self.move, self.brakes = None, call
        else:
            self.move = None
            self.three_step = call.name == "three_step" or (self.three_step and call.name == "stop")

    def forget(self) -> None:
        self.begun = self.finished = self.three_step = self.independent_off = False
        self.move = self.brakes = None
        self.may_pass.clear()

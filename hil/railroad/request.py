"""A call that awaits its answer, and the table by which the dispatcher and the foreman give it."""

from dataclasses import dataclass
from typing import Literal

from hil.files.scenario.calls import REQUESTS, Call, Manner
from hil.railroad.rulings import Ruling

Standing = Literal["asked", "waiting"]
Case = Literal["unfit", "refused", "not yet", "fit"]
Reply = Literal["grant", "turn down", "say to wait", "keep silent", "drop"]

REPLIES: dict[tuple[Standing, Case], Reply] = {
    ("asked", "unfit"): "turn down",
    ("asked", "refused"): "turn down",
    ("asked", "not yet"): "say to wait",
    ("asked", "fit"): "grant",
    ("waiting", "unfit"): "drop",  # the signal has cleared, or the train has moved
    ("waiting", "refused"): "turn down",
    ("waiting", "not yet"): "keep silent",
    ("waiting", "fit"): "grant",
}


@dataclass
class Request:
    call: Call
    place: str
    asked_s: float
    words: str
    aside: bool = False  # the conductor made it unasked
    standing: Standing = "asked"
    # A conductor at work is waiting on it. Only `answer` settles it, and it gives no permission.
    agreement: str = ""  # the words of a grant
    agreed: bool = False

    def reply(self, ruling: Ruling, manner: Manner, now_s: float) -> Reply:
        if manner.answers == "by_hand":
            return "keep silent"
        return REPLIES[self.standing, self._case(ruling, manner, now_s)]

    def _case(self, ruling: Ruling, manner: Manner, now_s: float) -> Case:
        if ruling.unfit or ruling.place != self.place:
            return "unfit"
        if self.call not in REQUESTS and self.call != "enforcement":
            return "fit"
        if manner.answers == "refuse":  # an enforced train is held until the manner changes
            return "refused" if self.call in REQUESTS else "not yet"
        if ruling.unsafe and manner.answers != "grant":
            return "refused" if self.call == "cut_out" else "not yet"
        return "not yet" if now_s < self.asked_s + manner.wait_s else "fit"

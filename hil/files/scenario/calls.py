"""What the engineer can say on the radio, and how a scenario has it answered."""

from typing import Literal, NamedTuple, Self

from pydantic import Field, model_validator

from hal.files.toml_model import Mistake, Name, Prose, Table
from hil.files.scenario.actions import AuthorityOrder, BulletinOrder
from onboard.track.features import Mph

Party = Literal["dispatcher", "foreman"]
Call = Literal[
    "emergency", "enforcement", "ptc_failure", "wrong_position", "signal_dropped",
    "separation", "stall", "brake_cut_out",
    "stop_signal", "cut_out", "enter_main", "reverse_move", "work_zone", "red_flag",
    "ready_to_copy", "stand_by", "say_again", "repeat", "repeat_wrongly", "acknowledge",
]  # fmt: skip


class Wording(NamedTuple):
    to: Party
    menu: str
    rule: str = ""  # a lesson that does not teach it leaves the call to the conductor


REPORTS: dict[Call, Wording] = {
    "emergency": Wording("dispatcher", "Emergency: the train is in emergency", "Frisco 1103"),
    "enforcement": Wording("dispatcher", "Report a PTC enforcement", "CSX PTC item 13"),
    "ptc_failure": Wording("dispatcher", "Report PTC failed or cut out", "CSX PTC item 9"),
    "wrong_position": Wording("dispatcher", "Report PTC's position wrong", "CSX PTC item 10"),
    "signal_dropped": Wording("dispatcher", "Report a signal that dropped", "Frisco 34(a)"),
    "separation": Wording("dispatcher", "Report a separation", "CSX 5656"),
    "stall": Wording("dispatcher", "Report a stall", "CSX 5656"),
    "brake_cut_out": Wording("dispatcher", "Report a car's brake cut out", "CSX 4202"),
}
REQUESTS: dict[Call, Wording] = {
    "stop_signal": Wording("dispatcher", "Ask to pass the stop signal"),
    "cut_out": Wording("dispatcher", "Ask to cut out PTC"),
    "enter_main": Wording("dispatcher", "Ask to enter the main track"),
    "reverse_move": Wording("dispatcher", "Ask to make a reverse move"),
    "work_zone": Wording("foreman", "Ask to enter the work zone"),
    "red_flag": Wording("foreman", "Ask to pass the red flag"),
}
COPYING: dict[Call, Wording] = {
    "ready_to_copy": Wording("dispatcher", "Ready to copy", "Frisco 1121"),
    "stand_by": Wording("dispatcher", "Stand by: we will stop to copy", "Frisco 1121"),
    "repeat": Wording("dispatcher", "Repeat the directive", "Frisco 1121"),
    "repeat_wrongly": Wording("dispatcher", "Repeat it wrongly", "Frisco 1121"),
    "say_again": Wording("dispatcher", "Say again", "Frisco 1121"),
    "acknowledge": Wording("dispatcher", "Repeat complete, and the time", "Frisco 1121"),
}
CALLS = REPORTS | REQUESTS | COPYING


class DirectiveOrder(Table):
    bulletin: BulletinOrder | None = None
    authority: AuthorityOrder | None = None

    @model_validator(mode="after")
    def _is_one_thing(self) -> Self:
        if (self.bulletin is None) == (self.authority is None):
            raise Mistake("a directive is one bulletin or one authority", "Give one of the two.")
        return self


class Manner(Table):
    """How a party answers from now on. What a step leaves out stays as it was."""

    answers: Literal["when_safe", "grant", "refuse", "by_hand"] = "when_safe"
    wait_s: float = Field(default=0, ge=0, le=7200)  # from a request to its permission
    why: Prose = ""  # said with a wait or a refusal


class DispatcherManner(Manner):
    stuck: Name | None = None  # a signal that goes to stop and will not clear


class ForemanManner(Manner):
    mph: Mph | None = None  # through the limits


class Answer(Table):
    """To the oldest call that has had none."""

    grant: bool
    words: Prose = ""  # in place of the usual ones

"""What the conductor says on the radio to direct a move, and what the engineer makes of it."""

import re
from typing import Literal, NamedTuple

CallName = Literal[
    "ahead", "back", "stop", "slack", "stretch", "three_step", "clear", "set_brakes", "release",
    "done",
]  # fmt: skip

SWITCHING_CALL, TEST_DUE, WORK_DONE = "switching_call", "test_due", "work_done"  # kinds of event
INDEPENDENT_OFF = "Independent off too."  # said before the release that tests hand brakes
CAR_FT = 50.0  # of a car count


class Call(NamedTuple):
    name: CallName
    number: float | None = None  # cars, of which less than one is said in feet; or psi
    joint: bool = False  # the move ends in a coupling

    @property
    def cars(self) -> float | None:
        return self.number if self.name in _MOVES else None


_MOVES: dict[CallName, str] = {"ahead": "Come ahead", "back": "Back up"}
_PLAIN: dict[CallName, str] = {
    "stop": "That will do.",
    "slack": "Give me the slack.",  # back, gently, until the next call
    "stretch": "Stretch it.",  # ahead, gently, until the next call
    "three_step": "Give me three-step.",
    "clear": "I am in the clear. Release three-step.",
    "release": "Release the brakes.",
    "done": "That is all the work. I am back on board.",
}
_MOVE = re.compile(r"(Come ahead|Back up), (\d{1,5}) (cars?|feet)( to a joint)?\.")
_SET = re.compile(r"Set the brakes, (\d{1,3}) pounds\.")


def words(call: Call) -> str:
    number = call.number or 0
    if call.name == "set_brakes":
        return f"Set the brakes, {number:.0f} pounds."
    if call.name not in _MOVES:
        return _PLAIN[call.name]
    cars = f"{number:.0f} car{'s' * (round(number) > 1)}"
    count = cars if number >= 1 else f"{number * CAR_FT:.0f} feet"
    return f"{_MOVES[call.name]}, {count}{' to a joint' * call.joint}."


def heard(text: str) -> Call | None:
    if move := _MOVE.fullmatch(text):
        cars = int(move[2]) / (CAR_FT if move[3] == "feet" else 1)
        return Call("ahead" if move[1] == _MOVES["ahead"] else "back", cars, bool(move[4]))
    if reduction := _SET.fullmatch(text):
        return Call("set_brakes", float(reduction[1]))
    return next((Call(name) for name, each in _PLAIN.items() if each == text), None)

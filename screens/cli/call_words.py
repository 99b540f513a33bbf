"""The conductor's call in force, as the cab shows it."""

from hil.railroad.switching_calls import CAR_FT, CallName, words
from hil.recording.directions import Direction
from screens.cab.session import GroundCall

_SLACK_FT = 2.0  # of recoil, which is no move
_HINTS: dict[CallName, str] = {
    "stop": "idle; independent full",
    "set_brakes": "with the automatic brake",
    "release": "the automatic brake",
    "slack": "back gently, until told",
    "stretch": "ahead gently, until told",
    "three_step": "independent full; idle; reverser N",
}


def ground_call(direction: Direction, ahead_ft: float, coached: bool = True) -> GroundCall:
    """`ahead_ft` is how far the train has come forward since the call."""
    call = direction.call
    if call.cars is not None:
        arrow, run_ft = ("▲", ahead_ft) if call.name == "ahead" else ("▼", -ahead_ft)
        moved = f"{abs(run_ft) / CAR_FT:.1f} cars" if call.cars >= 1 else f"{abs(run_ft):.0f} ft"
        way = "wrong way" if run_ft < -_SLACK_FT else "run since"
        return GroundCall(f"{arrow} {words(call)}", "move", f"{moved} {way}")
    if direction.three_step and call.name != "three_step":
        return GroundCall(words(call), "hold", "three-step is still on")
    hint = _HINTS.get(call.name, "") if coached else ""
    moves = call.name in ("slack", "stretch")
    holds = call.name in ("stop", "three_step")
    return GroundCall(words(call), "move" if moves else "hold" if holds else "other", hint)

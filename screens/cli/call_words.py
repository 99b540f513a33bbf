"""The conductor's call in force, as the cab shows it."""

from hil.railroad.switching_calls import CAR_FT, CallName, words
from hil.recording.directions import Direction
from screens.cab.session import GroundCall

_HINTS: dict[CallName, str] = {
    "stop": "idle; independent full",
    "set_brakes": "with the automatic brake",
    "release": "the automatic brake",
    "slack": "back gently, until told",
    "stretch": "ahead gently, until told",
    "three_step": "independent full; idle; reverser N",
}


def ground_call(direction: Direction, moved_ft: float, coached: bool = True) -> GroundCall:
    call = direction.call
    if call.cars is not None:
        moved = f"{moved_ft / CAR_FT:.1f} cars" if call.cars >= 1 else f"{moved_ft:.0f} ft"
        arrow = "▲" if call.name == "ahead" else "▼"
        return GroundCall(f"{arrow} {words(call)}", "move", f"{moved} run since")
    if direction.three_step and call.name != "three_step":
        return GroundCall(words(call), "hold", "three-step is still on")
    hint = _HINTS.get(call.name, "") if coached else ""
    moves = call.name in ("slack", "stretch")
    holds = call.name in ("stop", "three_step")
    return GroundCall(words(call), "move" if moves else "hold" if holds else "other", hint)

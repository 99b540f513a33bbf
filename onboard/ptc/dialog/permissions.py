"""The prompts by which the crew lifts a stop target (CSX PTC items 19, 22, 27 and 30)."""

from functools import partial

from firmware_bridge.office_messages import Position
from onboard.ptc.dialog.page import Action, Page, Screen, leave
from onboard.ptc.protection import Protection
from onboard.ptc.system import Ptc
from onboard.ptc.targets import Ask, Target
from onboard.track.features import Switch
from onboard.units import FT_PER_MILE

WORK_ZONE_PROMPT_FT = 3 * FT_PER_MILE
SIGNAL_PROMPT_FT = 1500.0
SWITCH_PROMPT_FT = 1500.0

_PERMISSIONS: dict[Ask, str] = {
    "work_zone": "TO PROCEED THROUGH THE WORK ZONE",
    "stop_signal": "TO PASS THE STOP SIGNAL",
    "reverse_move": "TO MAKE A REVERSE MOVEMENT OUTSIDE THE LIMITS OF THE BLOCK",
    "enter_main": "TO ENTER MAIN TRACK",
}


def permission_prompt(ptc: Ptc, protection: Protection) -> Page | None:
    target = protection.outlook.stop
    if target is None or target.ask is None or ptc.enforcing:
        return None
    stops = protection.lookahead.stops
    if (target.ask, target.subject) in stops.granted or target.subject in stops.indicated:
        return None  # answered, and the next look will show it
    room_ft, rules = protection.locator.feet_to(target.mp), ptc.rules
    if target.ask == "switch" and (switch := protection.outlook.blocking_switch):
        within_ft = rules.verify_switch_ft if switch.kind == "electric_lock" else SWITCH_PROMPT_FT
        return _switch_prompt(ptc, protection, switch) if room_ft <= within_ft else None
    within_ft, standing = {
        "work_zone": (WORK_ZONE_PROMPT_FT, False),
        "stop_signal": (SIGNAL_PROMPT_FT, True),
        "reverse_move": (rules.reverse_prompt_ft, False),
        "enter_main": (rules.enter_main_prompt_ft, True),
    }[target.ask]
    if room_ft > within_ft or (standing and not ptc.stopped):
        return None
    permission = f"PERMISSION {_PERMISSIONS[target.ask]}"
    confirm = partial(_confirmation, ptc, protection, target, permission)
    return Page(f"PRESS KEY WHEN YOU HAVE {permission}", {"RECEIVED": confirm})


def _confirmation(ptc: Ptc, protection: Protection, target: Target, permission: str) -> Screen:
    def grant() -> None:
        assert target.ask is not None
        protection.lookahead.stops.granted.add((target.ask, target.subject))
        protection.review_now()
        ptc.log.add("ptc_permission", f"Crew confirmed {permission.lower()} ({target.subject})")

    def screen() -> Page | None:
        stop = protection.outlook.stop
        if stop is None or (stop.ask, stop.subject) != (target.ask, target.subject):
            return None
        return Page(f"CONFIRM {permission}", {"CONFIRM": grant, "CANCEL": leave})

    return screen


def _switch_prompt(ptc: Ptc, protection: Protection, switch: Switch) -> Page:
    def indicate(position: Position) -> None:
        protection.lookahead.stops.indicated[switch.id] = position
        protection.review_now()
        ptc.log.add("ptc_switch", f"Crew saw switch {switch.id} {position}")

    needed = protection.outlook.needed
    keys: dict[str, Action]
    if needed is None:
        prompt = "INDICATE ALIGNMENT OF SWITCH"
        keys = {"NORMAL": partial(indicate, "normal"), "REVERSE": partial(indicate, "reverse")}
    else:
        prompt = "VERIFY POSITION OF SWITCH IS CORRECT"
        keys = {"VERIFIED": partial(indicate, needed)}
    status = ptc.office.status
    if switch.monitored and (status is None or switch.id not in status.switches):
        prompt = f"SWITCH POSITION IS UNKNOWN, {prompt}"
    return Page(prompt, keys, switch=switch.id)

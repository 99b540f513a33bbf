"""The control stand's checks. It hears nothing, so most of them need a hand."""

from typing import Any

from msgspec.structs import asdict

from firmware_bridge.frame import Frame
from firmware_bridge.frames import StandControls, StandSwitches
from hil.bench.conformance import sending
from hil.bench.conformance.check import Check
from hil.bench.conformance.findings import NotTried
from hil.bench.conformance.probe import Probe, shown, told
from hil.bench.conformance.requirements import HAND_S, S1, S2, S3, S4, S5, S6, Requirement

_LEVER_RANGES = {"dynamic": 8, "remote_dynamic": 8, "independent": 1, "reduction_psi": 51.1}
_ALONE_S = 10.0
_RESTS_S = 0.3  # a handle that passes a position is not at it
_COUNTS = 16


def _now(probe: Probe, kind: type[Frame]) -> Any:
    for each in reversed(probe.heard[kind]):
        if each.frame:
            return each.frame
    raise NotTried(f"no {kind.__name__} could be read")


def _alike(rule: Requirement, name: str, one: Any, other: Any) -> bool:
    if name in _LEVER_RANGES:
        return bool(abs(one - other) <= rule.error * _LEVER_RANGES[name] + 1e-6)
    return bool(one == other)


async def is_still_when_left_alone(probe: Probe) -> None:
    await probe.meet(*probe.kinds)
    await probe.wait(1)  # what was queued on the link may be old
    since_s = probe.now_s
    await probe.wait(_ALONE_S)
    for kind in probe.kinds:
        frames = [each.frame for each in probe.heard[kind] if each.frame and each.at_s > since_s]
        for name in asdict(_now(probe, kind)) if frames else ():
            values = sorted(getattr(each, name) for each in frames)
            low, high = values[0], values[-1]
            middle = (low + high) / 2 if name in _LEVER_RANGES else low
            saw = shown(low) + f" to {shown(high)}" * (low != high)
            expected = f"{kind.__name__}.{name} to be steady for {_ALONE_S:g} s"
            probe.judge(S1, _alike(S1, name, middle, high), "nothing", expected, saw)


async def _moves(probe: Probe, rule: Requirement, name: str, *positions: object) -> None:
    hand = probe.hand
    await probe.meet(*probe.kinds)
    for position in positions:
        hand.move(name, position)
        asked_s = there_s = probe.now_s
        while probe.now_s < min(there_s + _RESTS_S, asked_s + HAND_S):
            await probe.tick()
            if not _alike(rule, name, value := getattr(_now(probe, StandControls), name), position):
                there_s = probe.now_s
        sent = f"a request to put {name} at {shown(position)}"
        expected = f"StandControls.{name} = {shown(position)} within {HAND_S:g} s"
        probe.judge(rule, _alike(rule, name, value, position), sent, expected, shown(value))


async def reports_its_power_handles(probe: Probe) -> None:
    await _moves(probe, S3, "reverser", "reverse", "neutral", "forward")
    await _moves(probe, S3, "throttle", *range(1, 9), 0)
    await _moves(probe, S3, "dynamic", 8, 0)


async def reports_its_brake_handles(probe: Probe) -> None:
    await probe.meet(*probe.kinds)
    positions = ["minimum", "service_zone", "full_service", "suppression", "handle_off"]
    if _now(probe, StandSwitches).valve_type == "24RL":
        positions = ["running", "first_service", "lap", "service"]
    await _moves(probe, S4, "automatic", *positions, "emergency", "release", "emergency", "release")
    await _moves(probe, S4, "independent", 0, 1, 0)


async def reports_its_switches(probe: Probe) -> None:
    for _, name in S5.governed:
        await _moves(probe, S5, name, True, False)


async def reports_each_button_once(probe: Probe) -> None:
    hand = probe.hand
    await probe.meet(*probe.kinds)
    for button in *(f"soft_{n}" for n in range(1, 9)), "eot_arm", *2 * ["eot_emergency"]:
        was = _now(probe, StandSwitches).presses
        hand.press(button)
        await probe.until(lambda was=was: _now(probe, StandSwitches).presses != was, HAND_S)  # type: ignore[misc]
        await probe.wait(_RESTS_S)
        now, wanted = _now(probe, StandSwitches), (was + 1) % _COUNTS
        probe.judge(
            S6,
            (now.button, now.presses) == (button, wanted),
            f"a request to press {button}",
            f"button = {button}, presses = {wanted}",
            f"button = {now.button}, presses = {now.presses}",
        )


async def keeps_power_from_dynamic_brake(probe: Probe) -> None:
    await probe.meet(StandControls)
    frames = [each.frame for each in probe.heard[StandControls] if each.frame]
    both = [
        each
        for each in frames
        if (each.throttle and each.dynamic) or (each.remote_throttle and each.remote_dynamic)
    ]
    saw = told(both[0]) if both else f"none in {len(frames)} frames"
    probe.judge(S2, not both, "nothing", "no frame with both", saw)


CHECKS = (
    Check(is_still_when_left_alone, (S1,)),
    Check(reports_its_power_handles, (S3,)),
    Check(reports_its_brake_handles, (S4,)),
    Check(reports_its_switches, (S5,)),
    Check(reports_each_button_once, (S6,)),
    Check(keeps_power_from_dynamic_brake, (S2,)),
    *sending.checks(),
)

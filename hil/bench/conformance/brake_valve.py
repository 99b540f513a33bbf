"""The brake valve's checks."""

from typing import get_args

from msgspec.structs import replace

from firmware_bridge.frames import (
    Automatic,
    BrakeCommand,
    BrakeStatus,
    PlantAir,
    PlantValve,
    StandControls,
)
from hil.bench.conformance import hearing, sending
from hil.bench.conformance import requirements as r
from hil.bench.conformance.check import Check
from hil.bench.conformance.findings import TRANSLATED, NotTried
from hil.bench.conformance.probe import Probe, told
from hil.bench.conformance.signals import falls_silent
from hil.bench.conformance.valve_model import CHARGED, Valve

_NO_TRAIN_S = 1.0
_VENT, _PENALTY = "PlantValve.vent", "PlantValve.penalty"
_EXTREMES = (
    PlantAir(0, 0, 0, 0, 0),
    PlantAir(9, 8, 7, 25, 3, exhausting=True),
    PlantAir(160, 160, 102.3, 255, 255),
    PlantAir(110, 20, 80, 50, 200, venting=True),
)
_ONE_AT_A_TIME = (
    *(
        replace(CHARGED, **{name: value})
        for name in ("er_psi", "bp_psi", "bc_psi", "mr_psi", "flow_cfm")
        for value in (0, 20, getattr(_EXTREMES[2], name))
    ),
    replace(CHARGED, exhausting=True),
    replace(CHARGED, venting=True),
)


def _finding(probe: Probe, air: PlantAir, rule: r.Requirement) -> Valve:
    """A valve that is about to find this train, and must hold it from its first frame."""
    valve = Valve(probe)
    penalty_psi = max(0, air.er_psi - r.UNTOLD_PENALTY_PSI)
    valve.command = BrakeCommand(air.er_psi, penalty_psi, air.bc_psi, cut_in=True)
    valve.air, valve.citing, valve.error_psi = air, rule, rule.error
    valve.signals.assume(each for each in valve.cited() if not each.reading)
    return valve


async def _holds_then_applies(valve: Valve, sent: str, then: r.Requirement, before: int) -> None:
    """`before` is how many PlantValve frames it had sent until it met this train."""
    probe = valve.probe
    probe.put(valve.air)
    await probe.meet(PlantValve, after=before)
    since_s = probe.heard[PlantValve][before].at_s
    sent = f"{sent}, then {told(valve.air)} and no command"
    await valve.see(sent, since_s=since_s)
    probe.show(valve.citing or then, "PlantValve.er_psi")
    valve.citing = then
    valve.starved()
    await valve.see(sent, window_s=(r.V2.not_before_s, r.V2.within_s), since_s=since_s)
    if then is r.V2:
        probe.show(then, _PENALTY)
    # As the pipe falls, the penalty must not follow it down.
    await valve.sense(replace(valve.air, er_psi=valve.command.penalty_psi, bc_psi=60), 0.3)


async def comes_up_holding_the_brake(probe: Probe) -> None:
    probe.stop()
    with probe.pause():
        await probe.patiently(lambda: False, _NO_TRAIN_S)  # it may have been in use until just now
        await probe.calm(r.FIRST_WORD_S)
    end_s = probe.now_s
    spoke = [each for each in probe.heard[PlantValve] if each.at_s > end_s - 0.25]
    if spoke:
        probe.doubt(end_s - _NO_TRAIN_S)
        saw = told(spoke[-1].frame) if spoke[-1].frame else spoke[-1].data.hex()
        probe.judge(r.V1, False, "nothing", "no PlantValve before the first PlantAir", saw)
    valve = _finding(probe, PlantAir(72, 71, 38, 131, 5), r.V1)
    await _holds_then_applies(valve, "nothing", r.V2, len(probe.heard[PlantValve]))
    valve.citing = None
    await valve.tell(Valve.OTHER, 0.3)


async def is_silent_with_no_train(probe: Probe) -> None:
    await Valve(probe).begin()
    await falls_silent(probe, r.V3, PlantAir, PlantValve, BrakeStatus)


async def starts_afresh(probe: Probe) -> None:
    valve = Valve(probe)
    for air, latched in (PlantAir(104, 103, 12, 140), True), (PlantAir(15, 14, 77, 120), False):
        await valve.begin()
        await valve.tell(Valve.OTHER)
        if latched:
            await valve.handle("emergency")
            await valve.starve()
        probe.stop()
        await falls_silent(probe, r.V3, PlantAir, PlantValve, BrakeStatus)
        before = len(probe.heard[PlantValve])
        earlier = f"{told(Valve.OTHER)}{', both latches' * latched}, nothing for a second"
        await _holds_then_applies(fresh := _finding(probe, air, r.V4), earlier, r.V4, before)
        await _takes_the_same_counters(fresh)


async def _takes_the_same_counters(valve: Valve) -> None:
    """Each is sent alone, so that a later one cannot be obeyed in its place."""
    probe, again = valve.probe, "with the last counter of the train before"
    valve.stand = StandControls(automatic="emergency")
    probe.put(valve.stand, ahead=0)
    probe.stop(StandControls)
    await valve.see(f"one {told(valve.stand)}, {again}")
    valve.command = replace(Valve.OTHER, penalty=True)
    valve.accepted()
    probe.put(valve.command, ahead=0)
    probe.stop(BrakeCommand)
    await valve.see(f"one {told(valve.command)}, {again}", 0)


async def refuses_before_its_first_command(probe: Probe) -> None:
    if probe.setup.translated:
        raise NotTried(TRANSLATED)
    await Valve(probe).begin()
    probe.stop()
    await falls_silent(probe, r.V3, PlantAir, PlantValve, BrakeStatus)
    before, valve = len(probe.heard[PlantValve]), _finding(probe, PlantAir(70, 70, 50, 130), r.V4)
    await _holds_then_applies(valve, "nothing for a second", r.V4, before)
    valve.citing = None
    for rule in r.C5, r.C7, r.C9:
        await valve.refuse(rule, replace(Valve.OTHER, penalty=True))


async def holds_the_brake_after_a_power_cut(probe: Probe) -> None:
    hand, valve = probe.hand, Valve(probe)
    await valve.begin()
    await valve.tell(Valve.OTHER)
    await valve.sense(air := PlantAir(68, 67, 45, 131))
    probe.stop(BrakeCommand, StandControls)  # now, or a link might keep some until it is back
    await probe.wait(r.V17.within_s)
    with probe.pause():
        hand.cycle_power()
        off = await probe.patiently(lambda: not probe.latest(PlantValve), r.HAND_S)
        probe.judge(r.V5, off, "a request to cut its power", "silence", "it" if off else "none")
        before, valve = len(probe.heard[PlantValve]), _finding(probe, air, r.V5)
        probe.stop()
        await probe.calm(r.HAND_S)  # its own USB port may have gone with its power
        probe.put(air)
        await probe.until(lambda: probe.heard[PlantValve][before:], r.HAND_S)
        await _holds_then_applies(valve, "a power cut", r.V5, before)


async def reports_what_it_senses(probe: Probe) -> None:
    await (valve := Valve(probe)).begin()
    for air in (
        PlantAir(81.5, 84.3, 20.1, 128, 60, exhausting=True),
        PlantAir(0, 0, 78.4, 105, 0, venting=True),
        PlantAir(158.9, 159.2, 101.5, 252, 251),
        PlantAir(110, 108.7, 0, 142, 131, exhausting=True, venting=True),
        PlantAir(42.6, 25.5, 51.2, 0, 85),
        PlantAir(41.3, 26.8, 52.5, 5, 80, exhausting=True),
        PlantAir(136.5, 128, 3.7, 170, 21),
        CHARGED,
    ):
        await valve.sense(air, 0.2)
        if air.exhausting:
            probe.show(r.V8, "BrakeStatus.exhausting")


async def follows_its_commands(probe: Probe) -> None:
    await (valve := Valve(probe)).begin()
    for command in (
        BrakeCommand(90, 64, 0, cut_in=True),
        BrakeCommand(83.4, 64, 45.7, cut_in=True, bail=True),
        BrakeCommand(82.2, 64, 44.5, cut_in=True),
        BrakeCommand(51.2, 64, 72, bail=True),
        BrakeCommand(0, 0, 100, cut_in=True),
        BrakeCommand(130, 130, 0.0),
        BrakeCommand(110, 84, 12.7, cut_in=True, bail=True),
        BrakeCommand(25.5, 84, 85.3, cut_in=True),
    ):
        await valve.tell(command)
        probe.show(r.V12, "PlantValve.er_psi")
    await valve.tell(Valve.OTHER, 2)


async def applies_a_penalty(probe: Probe) -> None:
    await (valve := Valve(probe)).begin()
    for er_psi, penalty_psi in (90, 64), (110, 85), (50.5, 64), (130, 128), (70, 0):
        await valve.change(er_psi=er_psi, penalty_psi=penalty_psi, penalty=False)
        await valve.change(penalty=True)
        if 0 < penalty_psi < er_psi:
            probe.show(r.V13, "PlantValve.er_psi")
        probe.show(r.V9, "BrakeStatus.penalty")
    await valve.change(er_psi=90, penalty_psi=62, independent_psi=55, bail=True)
    await valve.sense(PlantAir(62, 62, 64, 135))
    await valve.change(penalty=False)


async def applies_a_penalty_though_cut_out(probe: Probe) -> None:
    await (valve := Valve(probe)).begin()
    await valve.change(cut_in=False)
    await valve.change(penalty=True)
    probe.show(r.V14, "PlantValve.cut_in")
    for bp_psi in 66, 62, 30, 75:
        await valve.sense(PlantAir(64, bp_psi, 40, 135))
    await valve.change(er_psi=50)
    await valve.sense(PlantAir(70, 57, 40, 135))
    await valve.change(penalty=False)
    await valve.starve()
    await valve.sense(PlantAir(50, 45, 40, 135))


async def vents_on_command(probe: Probe) -> None:
    await (valve := Valve(probe)).begin()
    for command in Valve.OTHER, BrakeCommand(0, 64), BrakeCommand(90, 64, 20, True, penalty=True):
        await valve.tell(command)
        await valve.change(emergency=True)
        probe.show(r.V15, _VENT)
        probe.show(r.V10, "BrakeStatus.emergency")
        await valve.change(emergency=False)
    await valve.change(emergency=True, penalty=False)
    await valve.sense(PlantAir(0, 0, 78, 135, venting=True))
    await valve.sense(PlantAir(0, 0, 78, 135))
    await valve.change(emergency=False)


async def obeys_the_emergency_handle(probe: Probe) -> None:
    await (valve := Valve(probe)).begin()
    valve.citing = r.V16
    for position in get_args(Automatic):
        await valve.handle(position)
    busy = StandControls(8, 0, "forward", "release", 26, 1, True, True, True, True, True, 8)
    await valve.handle(busy)
    await valve.handle(replace(busy, automatic="emergency"))
    valve.citing = None
    for command in Valve.OTHER, BrakeCommand(90, 64), BrakeCommand(90, 64, penalty=True):
        await valve.tell(command)
        valve.citing = r.V16
        await valve.handle("release")
        await valve.handle("emergency")
        probe.show(r.V16, _VENT)
        valve.citing = None


async def applies_a_penalty_without_a_heartbeat(probe: Probe) -> None:
    await (valve := Valve(probe)).begin()
    for command in (
        Valve.OTHER,
        BrakeCommand(110, 84, 45, cut_in=True, bail=True),
        BrakeCommand(55, 64, 72, cut_in=True, emergency=True),
    ):
        await valve.tell(command)
        await valve.starve(0.3)
        probe.show(r.V17, _PENALTY)
        probe.show(r.V11, "BrakeStatus.watchdog")
        if command.bail:
            probe.show(r.V18, "PlantValve.bail")
        await valve.tell(replace(command, penalty=True))


async def holds_the_penalty(probe: Probe) -> None:
    await (valve := Valve(probe)).begin()
    await valve.starve()
    await valve.tell(Valve.OTHER)
    await valve.sense(PlantAir(74, 74, 40, 135))
    await valve.handle("suppression")
    await valve.handle("release")
    await valve.change(emergency=True)
    await valve.change(emergency=False)
    valve.citing = r.V19
    await valve.change(penalty=True)
    await valve.change(penalty=False)
    # A penalty that was asked for before the loss takes nothing over.
    await valve.change(penalty=True)
    await valve.starve()
    await valve.change(0.4, penalty=False)
    await valve.recover()


async def obeys_the_handle_with_no_onboard(probe: Probe) -> None:
    await (valve := Valve(probe)).begin()
    await valve.starve()
    await valve.handle("emergency")
    await valve.handle("release")
    valve.citing = r.V20
    await valve.tell(Valve.USUAL)
    valve.citing = None
    await valve.recover()
    await valve.handle("emergency")
    await valve.starve()
    await valve.handle("full_service", 0.4)


async def keeps_the_handle_s_last_position(probe: Probe) -> None:
    await (valve := Valve(probe)).begin()
    positions: tuple[Automatic, ...] = "emergency", "release"
    for position in positions:
        await valve.handle(position)
        valve.citing = r.V21
        await valve.lose_the_stand()
    await valve.tell(Valve.OTHER)


async def applies_whatever_it_senses(probe: Probe) -> None:
    await (valve := Valve(probe)).begin()
    for air in _EXTREMES:
        await valve.sense(air)
        await valve.change(penalty=True, emergency=True)
        await valve.tell(Valve.OTHER)
        await valve.handle("emergency")
        await valve.starve()
        await valve.handle("release")
        await valve.recover()


async def _holds(valve: Valve) -> None:
    """Nothing that it senses ends its state, and nor does time."""
    for air in _ONE_AT_A_TIME:
        await valve.sense(air)
    await valve.sense(PlantAir(64, 70, 60, 135))
    await valve.hold(r.HELD_S)


async def holds_what_is_commanded(probe: Probe) -> None:
    await (valve := Valve(probe)).begin()
    await valve.change(penalty=True, emergency=True)
    await _holds(valve)


async def holds_the_watchdog_and_the_handle(probe: Probe) -> None:
    await (valve := Valve(probe)).begin()
    await valve.starve()
    await valve.tell(Valve.USUAL)
    await valve.handle("emergency")
    await valve.lose_the_stand()
    await _holds(valve)
    probe.show(r.V19, _PENALTY)
    probe.show(r.V21, _VENT)


async def holds_with_no_onboard(probe: Probe) -> None:
    await (valve := Valve(probe)).begin()
    await valve.change(cut_in=False, bail=True)
    await valve.starve()
    await valve.handle("emergency")
    await valve.handle("release")
    await _holds(valve)
    probe.show(r.V20, _VENT)


_OBEYS = r.V12, r.V13, r.V15
_WATCHES = *_OBEYS, r.V17, r.V18
_LATCHES = *_WATCHES, r.V16, r.V19, r.V20, r.V21
CHECKS = (
    Check(comes_up_holding_the_brake, (r.V1, r.V2), once=True),
    Check(follows_its_commands, (r.V12,)),
    Check(reports_what_it_senses, (r.V6, r.V7, r.V8, r.V10)),
    Check(applies_a_penalty, (r.V13, r.V9), (r.V12,)),
    Check(vents_on_command, (r.V15, r.V10), (r.V12,)),
    Check(obeys_the_emergency_handle, (r.V16,), _OBEYS),
    Check(applies_a_penalty_without_a_heartbeat, (r.V17, r.V18, r.V11), _OBEYS),
    Check(applies_a_penalty_though_cut_out, (r.V14,), _OBEYS),
    Check(holds_the_penalty, (r.V19,), (*_WATCHES, r.V16)),
    Check(obeys_the_handle_with_no_onboard, (r.V20,), (*_WATCHES, r.V16)),
    Check(keeps_the_handle_s_last_position, (r.V21,), (*_OBEYS, r.V16)),
    Check(applies_whatever_it_senses, (r.V13, r.V15, r.V16, r.V17), _LATCHES),
    Check(holds_what_is_commanded, (r.V13, r.V15), _OBEYS),
    Check(holds_the_watchdog_and_the_handle, (r.V19, r.V21), _LATCHES),
    Check(holds_with_no_onboard, (r.V17, r.V18, r.V20), (*_LATCHES, r.V14)),
    *hearing.checks(Valve, (*_LATCHES, r.V14), steps=50),
    Check(is_silent_with_no_train, (r.V3,)),
    Check(starts_afresh, (r.V4,), (r.V3, *_WATCHES, r.V16)),
    Check(refuses_before_its_first_command, (r.C5, r.C7, r.C9), (*_WATCHES, r.V3, r.V4)),
    Check(holds_the_brake_after_a_power_cut, (r.V5,), _OBEYS),
    *sending.checks(CHARGED),
)

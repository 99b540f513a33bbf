"""Runs one device's checks, and gives each of its requirements a verdict."""

from collections.abc import Callable, Collection
from dataclasses import replace
from typing import NamedTuple

from firmware_bridge import frames
from firmware_bridge.frame import Frame
from hal.live.wiring import live_wiring
from hal.memory import MemoryWiring
from hal.ports import Device, Wiring
from hal.rig_file import RigFile
from hil.bench.conformance import (
    alerter,
    brake_valve,
    control_stand,
    gps,
    locomotive,
    office,
    radio,
)
from hil.bench.conformance.check import Check
from hil.bench.conformance.clocks import RealClock, VirtualClock
from hil.bench.conformance.findings import (
    TRANSLATED,
    Disturbed,
    Finding,
    Nonconformity,
    NotTried,
    Result,
)
from hil.bench.conformance.on_trial import OnTrial, Stepped, our_stand_in
from hil.bench.conformance.probe import Probe, Setup
from hil.bench.conformance.requirements import REQUIREMENTS, Requirement

ATTEMPTS = 4
# For a device with its own messages, these would try only our translation.
_TRANSLATION, _PACING = ("C3", "C4", "C5", "C6", "C7", "C9", "C11"), ("C1", "C2")
_BACKLOG_S = 1.0  # what a link has queued comes all at once, and with gaps in its counters
_CALM_WITHIN_S = 8.0


class _Lasting(Disturbed):
    """It has not passed, so no other check can be run either."""


class Suite(NamedTuple):
    checks: tuple[Check, ...]
    sends: tuple[type[Frame], ...] = ()

    @property
    def requirements(self) -> list[Requirement]:
        tried = {rule for check in self.checks for rule in check.tries}
        return [each for each in REQUIREMENTS.values() if each in tried]


SUITES: dict[Device, Suite] = {
    "brake_valve": Suite(brake_valve.CHECKS, (frames.BrakeStatus, frames.PlantValve)),
    "alerter": Suite(alerter.CHECKS, (frames.AlerterStatus,)),
    "locomotive": Suite(
        locomotive.CHECKS, (frames.LocomotiveStatus, frames.RemoteStatus, frames.PlantTraction)
    ),
    "control_stand": Suite(control_stand.CHECKS, (frames.StandControls, frames.StandSwitches)),
    "htd": Suite(radio.CHECKS, (frames.PlantRearValve,)),
    "gps": Suite(gps.CHECKS),
    "office": Suite(office.CHECKS),
}
Progress = Callable[[Check], None]


async def on_a_rig(
    device: Device, rig: RigFile, setup: Setup, only: Collection[str], progress: Progress
) -> list[Result]:
    dialect = next((each.link.dialect for each in rig.foreign if each.name == device), None)
    async with live_wiring(rig) as wiring:
        setup = replace(setup, has_bus=rig.can is not None, translated=dialect is not None)
        probe = Probe(wiring, RealClock(wiring.links), device, SUITES[device].sends, setup)
        probe.pauses.append([probe.now_s, probe.now_s + _BACKLOG_S])
        found = await results(probe, only, progress)
    ours = (*_TRANSLATION, *_PACING * (dialect != "dbc")) if dialect else ()
    return [
        Result(each.requirement, "not tried", reason=TRANSLATED)
        if each.requirement.number in ours and each.verdict == "passed"
        else each
        for each in found
    ]


async def in_virtual_time(
    device: Device,
    setup: Setup,
    only: Collection[str] = (),
    make: Callable[[Wiring], Stepped] | None = None,
) -> list[Result]:
    """Of our stand-in, unless `make` gives another device."""
    wiring = MemoryWiring()
    subject = OnTrial(
        device, lambda: make(wiring) if make else our_stand_in(device, wiring, setup.eot_id)
    )
    setup = replace(setup, hand=subject)
    probe = Probe(wiring, VirtualClock(subject.step), device, SUITES[device].sends, setup)
    return await results(probe, only)


async def results(
    probe: Probe, only: Collection[str] = (), progress: Progress = lambda check: None
) -> list[Result]:
    suite = SUITES[probe.device]
    hopeless: Exception | None = None
    unfinished: dict[Requirement, Result] = {}
    own: dict[Requirement, list[Finding]] = {}  # from the checks that are meant for it
    for check in suite.checks:
        failed = {each.requirement for each in probe.findings if not each.met}
        short: Exception | None
        if only and not any(each.number in only for each in check.tries):
            short = NotTried("it was not asked for")
        elif hopeless:
            short = hopeless
        elif lacking := [each.number for each in check.needs if each in failed]:
            short = NotTried(f"{lacking[0]} failed")
        else:
            progress(check)
            before = len(probe.findings)
            short = await _attempted(probe, check)
            for rule in check.tries:
                own.setdefault(rule, []).extend(probe.findings[before:])
            heard = probe.chunks or any(probe.heard.values())
            if isinstance(short, _Lasting):
                hopeless = short
            elif isinstance(short, NotTried) and not heard and probe.findings:
                hopeless = NotTried("the device was never heard")
        for rule in check.tries if short else ():
            if isinstance(short, Disturbed):
                unfinished[rule] = Result(rule, "inconclusive", reason=str(short))
            else:
                unfinished.setdefault(rule, Result(rule, "not tried", reason=str(short)))
    return [
        _result(probe, rule, own.get(rule, []), unfinished.get(rule)) for rule in suite.requirements
    ]


async def _attempted(probe: Probe, check: Check) -> Exception | None:
    """Why it did not finish, if it did not. A device's failure is never given a second try."""
    for attempt in range(1, ATTEMPTS + 1):
        kept, began_s = len(probe.findings), probe.now_s
        try:
            await _run(probe, check)
        except Nonconformity as failure:
            probe.findings.append(failure.finding)
            return NotTried(f"{failure.finding.requirement.number} failed")
        except NotTried as lack:
            return lack
        except Disturbed as disturbance:
            probe.findings[kept:] = [each for each in probe.findings[kept:] if not each.met]
            calm = await probe.calm(_CALM_WITHIN_S)
            probe.pauses.append([began_s, probe.now_s])
            if not calm:
                return _Lasting(str(disturbance))
            if check.once:
                return Disturbed(f"{disturbance}; restart the device, and run the suite again")
            if attempt == ATTEMPTS:
                return disturbance
        else:
            break
    return None


async def _run(probe: Probe, check: Check) -> None:
    try:
        await check.run(probe)
    except Nonconformity:
        await probe.tick()  # Headend may have stalled just as it gave that verdict
        raise


def _result(
    probe: Probe, rule: Requirement, own: list[Finding], unfinished: Result | None
) -> Result:
    findings = [each for each in probe.findings if each.requirement is rule]
    if failures := [each for each in findings if not each.met]:
        return Result(rule, "failed", failures[0])
    if unfinished or not findings:
        return unfinished or Result(rule, "not tried", reason="nothing was seen that bears on it")
    shown = [each for each in own if each.requirement is rule] or findings
    return Result(rule, "passed", max(reversed(shown), key=lambda each: (each.point, each.took_s)))


def passed(results: Collection[Result]) -> bool:
    """Something was tried, and all that was tried passed."""
    verdicts = {each.verdict for each in results}
    return "passed" in verdicts and verdicts <= {"passed", "not tried"}

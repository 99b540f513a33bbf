"""`headend conformance`."""

import asyncio
import sys
from collections import Counter
from pathlib import Path
from typing import get_args

from hal.files.bad_input import BadInput, quoted
from hal.ports import Device
from hal.rig_file import RigFile, load_rig
from hil.bench.conformance import suite
from hil.bench.conformance.check import Check
from hil.bench.conformance.findings import Result, Verdict
from hil.bench.conformance.hand import Operator
from hil.bench.conformance.junit import junit
from hil.bench.conformance.probe import Setup
from screens.cli.devices import device_named, rig_with_a_bus
from screens.cli.output import console, print_json
from screens.cli.records import writing

_STYLES = {"failed": "bold red", "inconclusive": "bold yellow", "not tried": "yellow"}
_LONGEST_EMPLOYEE = 200


def check_conformance(
    name: str,
    rig_path: Path | None,
    eot_id: int,
    employee: str | None,
    operator: bool,
    only: str | None,
    junit_path: Path | None,
    as_json: bool,
) -> bool:
    device = device_named(name)
    rig, numbers = _rig(device, rig_path) if rig_path else None, _numbers(device, only)
    if employee and not (employee.isprintable() and len(employee) <= _LONGEST_EMPLOYEE):
        raise BadInput(f"{quoted(employee)} cannot be an employee", "Give the number alone.")
    # Now, so that a bad path is found before the wait, and a run that is killed leaves a report.
    _report(junit_path, device, _unfinished(device, "the suite did not finish"))
    setup = Setup(eot_id, employee, Operator(_ask) if operator else None)
    try:
        if rig:
            results = asyncio.run(suite.on_a_rig(device, rig, setup, numbers, _tell_progress))
        else:
            results = asyncio.run(suite.in_virtual_time(device, setup, numbers))
    except BadInput as error:
        _report(junit_path, device, _unfinished(device, str(error)))
        raise
    if as_json:
        print_json(_as_json(device, results))
    else:
        _print(results)
    _report(junit_path, device, results)
    return suite.passed(results)


def _unfinished(device: Device, reason: str) -> list[Result]:
    rules = suite.SUITES[device].requirements
    return [Result(each, "inconclusive", reason=reason) for each in rules]


def _report(path: Path | None, device: Device, results: list[Result]) -> None:
    if path:
        with writing(path):
            path.write_bytes(junit(device, results))


def _rig(device: Device, path: Path) -> RigFile:
    rig = load_rig(path) if device in ("gps", "office") else rig_with_a_bus(path)
    if "onboard" in rig.outside:
        cause = "puts the onboard outside, and the suite plays the onboard"
        raise BadInput(cause, "Disconnect it, and leave it out of the rig.", path)
    if device not in rig.outside:
        raise BadInput(f"does not put {device} outside", "Give it outside = true.", path)
    outlet = {"brake_valve": "PlantValve.er_psi", "locomotive": "PlantTraction.throttle"}.get(
        device
    )
    if outlet and any(
        each.name == device and not each.maps("from", outlet) for each in rig.foreign
    ):
        cause = f"does not read {outlet} from the {device}, and the requirements are about that"
        raise BadInput(cause, "Map it; or try it with headend doctor, and in a scenario.", path)
    return rig


def _numbers(device: Device, only: str | None) -> list[str]:
    known = [each.number for each in suite.SUITES[device].requirements]
    numbers = (only or "").upper().replace(",", " ").split()
    for number in numbers:
        if number not in known:
            cause = f"{quoted(number)} is not a requirement of the {device}"
            raise BadInput(cause, f"It has {', '.join(known)}.")
    return numbers


def _ask(request: str) -> None:
    print(f">>> {request}", file=sys.stderr, flush=True)


def _tell_progress(check: Check) -> None:
    if sys.stderr.isatty():
        rules = ", ".join(f"{each.number} {each.name}" for each in check.tries)
        print(f"Trying {rules}", file=sys.stderr, flush=True)


def _print(results: list[Result]) -> None:
    out = console()
    for each in results:
        rule, word = each.requirement, "FAILED" if each.verdict == "failed" else each.verdict
        line = f"{word:<9} {rule.number:<3} {rule.name}" + f": {each.reason}" * bool(each.reason)
        out.print(line, style=_STYLES.get(each.verdict), soft_wrap=True)
        if found := each.finding:
            rows = {"sent": found.sent, "expected": found.expected, "saw": found.saw}
            rows |= {} if found.met else {"rule": rule.text}
            for label, text in rows.items():
                out.print(f"    {label:<9} {text}", style="dim" * found.met, soft_wrap=True)
    counts = Counter(each.verdict for each in results)
    told = ", ".join(f"{counts[each]} {each}" for each in get_args(Verdict) if counts[each])
    out.print(f"\nOf {len(results)} requirements: {told}.", soft_wrap=True)


def _as_json(device: Device, results: list[Result]) -> dict[str, object]:
    def entry(result: Result) -> dict[str, object]:
        rule, found = result.requirement, result.finding
        keys = {"check": rule.name, "requirement": rule.number, "tolerance": rule.tolerance}
        if found is None:
            return {**keys, "reason": result.reason}
        evidence = {"sent": found.sent, "expected": found.expected, "saw": found.saw}
        return {**keys, "failure": None if found.met else f"{rule.number}: {found}", **evidence}

    def entries(*verdicts: Verdict) -> list[dict[str, object]]:
        return [entry(each) for each in results if each.verdict in verdicts]

    # Only what has a verdict is among `checks`, where no failure means a pass.
    return {
        "device": device,
        "passed": suite.passed(results),
        "complete": all(each.finding for each in results),
        "checks": entries("passed", "failed"),
        "not_tried": entries("not tried"),
        "inconclusive": entries("inconclusive"),
    }

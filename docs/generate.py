"""Rewrites the parts of the manual that come from the code: `make generated`."""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any, get_args

from typer.main import get_command

from firmware_bridge import dbc
from hal.ports import Device
from hil.bench.conformance.requirements import REQUIREMENTS
from hil.examiner.examiner import CHECKS
from hil.examiner.order import LINGERS_S, ORDERS
from hil.files.rules.citations import Citation, citations_of, orders_of
from hil.files.scenario.actions import SENSORS, LinkFaultKind
from hil.files.scenario.loading import scenario_from
from hil.railroad.signalling import BLOCKED, PROCEED
from hil.run.run import virtual_run
from onboard.ptc.states import TRANSITIONS
from onboard.track.aspects import ASPECTS, indication_of
from screens.cli.main import app

DOCS = Path(__file__).parent
RULE_ROW = re.compile(r"^\| (.+?) \| (examined|simulated|outside) \|", re.MULTILINE)
WORST_FRAME_BITS = 135  # 11-bit identifier, 8 bytes, every stuff bit, and the gap after it
REQUIREMENT_HEADINGS = {
    "C": "Every device on the bus (C5 to C11 if it hears a sealed frame; C7, C9 and C11 for `htd`)",
    "V": "`brake_valve`",
    "A": "`alerter`",
    "L": "`locomotive`",
    "S": "`control_stand`",
    "E": "`htd`: the modem, with the end-of-train device behind it",
    "G": "`gps`",
    "O": "`office`, whose messages are on [its own page](office.md)",
}


def states() -> str:
    arrows = (f"    {state} --> {after}: {why}" for (state, why), after in TRANSITIONS.items())
    return "\n".join(["```mermaid", "stateDiagram-v2", *arrows, "```"])


def frames() -> str:
    lines, messages = [], dbc.database().messages
    for message in messages:
        lines += [
            f"### {message.frame_id:#05x} {message.name}\n",
            f"From `{message.senders[0]}`, at least every {message.cycle_time} ms"
            f"{', sealed' * dbc.sealed(message)}. {message.comment}\n",
            "| signal | first bit | bits | scale | values | note |\n|---|---|---|---|---|---|",
        ]
        for each in dbc.payload(message):
            choices = ", ".join(f"{raw} {label}" for raw, label in (each.choices or {}).items())
            values = choices or f"{each.minimum:g} to {each.maximum:.10g} {each.unit or ''}".strip()
            bits = f"{each.length}{' signed' * each.is_signed}"
            cells = each.name, each.start, bits, f"{each.scale:g}", values, each.comment or ""
            lines.append("| " + " | ".join(map(str, cells)) + " |")
        lines.append("")
    least, most = sum(1000 / each.cycle_time for each in messages), 20 * len(messages)
    load = (
        f"The bus carries from {least:.0f} frames a second, when nothing changes, to at most "
        f"{most}. At 250 kbit/s that is a load of {least * WORST_FRAME_BITS / 250_000:.0%} to "
        f"{most * WORST_FRAME_BITS / 250_000:.0%}.\n"
    )
    return "\n".join([load, *lines]).strip()


def requirements() -> str:
    lines = [
        "## Requirements\n",
        "A time runs from the frame or packet that causes a change, to the one that shows it. "
        "Aim at the figure in the requirement: the tolerance is what passes. A signal that is "
        "to change may pass only between its old value and its new, and no other may move.\n",
    ]
    for letter, heading in REQUIREMENT_HEADINGS.items():
        lines += [f"### {heading}\n", "| number | requirement | tolerance |\n|---|---|---|"]
        for each in (each for each in REQUIREMENTS.values() if each.number[0] == letter):
            name = each.name[0].upper() + each.name[1:]
            tolerance = each.tolerance + "; needs a hand" * each.needs_hand
            lines.append(f"| {each.number} | **{name}.** {each.text} | {tolerance} |")
        lines.append("")
    return "\n".join(lines)


def wires() -> str:
    return f"{requirements()}\n## Frames\n\n{frames()}"


def link_faults() -> list[dict[str, str]]:
    def applies(device: Device, kind: str) -> bool:
        return device == "gps" if kind == "gps_jump" else device in SENSORS or "sensor" not in kind

    pairs = ((device, kind) for device in get_args(Device) for kind in get_args(LinkFaultKind))
    return [{"kind": kind, "device": device} for device, kind in pairs if applies(device, kind)]


def fault_row(fault: dict[str, str]) -> str:
    """A braked train meets the fault, and the engineer then brakes harder."""
    keys = {"format": 1, "territory": "test-track", "consist": "local", "duration_s": 170}
    keys["start"] = {"milepost": 2.0, "speed_mph": 55, "set": {"automatic": 7}}
    keys["step"] = [{"at_s": 6, "fault": fault}, {"at_s": 12, "set": {"automatic": 20}}]
    keys["expect"] = [{"never": "car_bc_front_psi < 10 or car_bc_rear_psi < 10"}]
    run = virtual_run(scenario_from(keys))
    run.finish()
    told = [each.text.split(": ")[1] for each in run.events if each.kind in ("trouble", "eot")]
    brakes = "RELEASED" if not run.passed else "penalty" if run.row["penalty"] else "held"
    return f"| `{fault['device']}` | `{fault['kind']}` | {brakes} | {(told or ['nothing'])[0]} |"


def faults() -> str:
    head = "| device | fault | brakes | the crew is first told |\n|---|---|---|---|"
    return "\n".join([head, *map(fault_row, link_faults())])


def standings() -> dict[tuple[str, str], str]:
    """What the page of rules says of each, by its book and number."""
    found = {}
    for section in (DOCS / "rules.md").read_text().split("\n## ")[1:]:
        for numbers, standing in RULE_ROW.findall(section):
            found |= {(section.split("\n")[0], each): standing for each in numbers.split(", ")}
    return found


def rule_counts() -> str:
    counts = Counter(standings().values())
    return (
        f"Of {counts.total()} rules, {counts['examined']} are examined, "
        f"{counts['simulated']} simulated and {counts['outside']} outside."
    )


def profile_cells(name: str, csx: dict[str, Citation], cp: dict[str, Citation]) -> str:
    def cell(cited: Citation) -> str:
        return cited.rule + f": {cited.limit:g}{'*' * cited.ours}" * bool(cited.limit)

    under_csx = cell(csx[name]) if name in csx else "none"
    under_cp = "none" if name not in cp else cell(cp[name]) * (cp[name] != csx.get(name))
    return f"{under_csx} | {under_cp}"


def checks() -> str:
    csx, cp = citations_of("csx"), citations_of("cp")
    lines = ["| check | asks | `csx` | `cp` | points |\n|---|---|---|---|---|"]
    for name in csx | cp:
        asks, points = CHECKS[name].asks.format(limit="*n*"), CHECKS[name].points
        lines.append(f"| `{name}` | {asks} | {profile_cells(name, csx, cp)} | {points} |")
    return "\n".join([*lines, "", orders()])


def orders() -> str:
    csx, cp, bnsf = orders_of("csx"), orders_of("cp"), orders_of("bnsf")
    lines = [
        "## Orders\n",
        "When one rule orders what another would mark down, the order wins. While an order is in "
        f"force, and for {LINGERS_S:g} s after, the checks that it overrules give no finding.\n",
        "| order | in force when | `csx` | `cp` | overrules |\n|---|---|---|---|---|",
    ]
    for name in csx | cp | bnsf:
        when, acts = ORDERS[name].when.format(limit="*n*"), ORDERS[name].acts
        if name not in csx | cp:
            when += f" Only under `bnsf`: {bnsf[name].rule}."
        overruled = (f"`{check}`" for check in sorted(CHECKS) if CHECKS[check].marks_down in acts)
        cells = f"`{name}`", when, profile_cells(name, csx, cp), ", ".join(overruled)
        lines.append(f"| {' | '.join(cells)} |")
    return "\n".join(lines)


def aspect_row(aspect: str) -> str:
    each = indication_of(aspect)
    lamps = " over ".join("flashing " * lamp.flashing + lamp.colour for lamp in each.lamps)
    musts = {
        "stop": each.stop or each.stop_first,
        "take the turnout at its speed": each.diverges,
        f"slow to {each.mph_at_once or 0:g} mph at once": each.mph_at_once,
        f"pass the next signal at no more than {each.mph_at_next or 0:g} mph": each.mph_at_next,
        "be ready to diverge at the next signal, at the turnout's speed": each.diverges_at_next,
        "be ready to stop at the next signal": each.stop_at_next,
        "move at restricted speed": each.restricted and not each.stop,
    }
    must = ", then ".join(words for words, applies in musts.items() if applies) or "proceed"
    return f"| `{aspect}` | {lamps}{', with a plate' * each.plate} | {must} | `{each.basic}` |"


def aspects() -> str:
    nexts = {
        "stop": "stop, stop and proceed, or restricting",
        "diverging": "a diverging aspect",
        "approach": "approach, and this signal is `four_aspect`",
        "proceed": "anything else, or there is none within 12 miles",
    }
    lines = [
        "| aspect | lamps | the train must | stand-in |\n|---|---|---|---|",
        *map(aspect_row, reversed(ASPECTS)),
        "\n## How an aspect is chosen\n",
        "A signal's block runs to the next signal along the route that is lined. If it is "
        "occupied, or a switch in it lies against the move:\n",
        "| the signal is | it shows |\n|---|---|",
        *(f"| {kind}{', with a `plate`' * on} | `{to}` |" for (kind, on), to in BLOCKED.items()),
        "\nOtherwise the first row that fits holds. A route diverges if it takes a reversed "
        "turnout facing its points, or a crossover.\n",
        "| the next signal shows | straight route | diverging route |\n|---|---|---|",
        *(f"| {nexts[key]} | `{one}` | `{other}` |" for key, (one, other) in PROCEED.items()),
    ]
    return "\n".join(lines)


def every_command(words: str = "headend", group: Any = None) -> Iterator[tuple[str, Any]]:
    for name, command in (group or get_command(app)).commands.items():
        if hasattr(command, "commands"):
            yield from every_command(f"{words} {name}", command)
        else:
            yield f"{words} {name}", command


def commands() -> str:
    def name_of(param: Any) -> str:
        if param.param_type_name == "option":
            return param.opts[0]
        return f"{param.metavar or param.name.upper()}{'…' * (param.nargs < 0)}"

    def told(param: Any) -> str:
        default = "Required." if param.required else f"Default: `{param.default}`."
        return f"{param.help or ''} {default * bool(param.required or param.default)}".strip()

    lines = []
    for words, command in every_command():
        params = [each for each in command.params if each.name != "json"]
        takes_json = " Takes `--json`." * (len(params) < len(command.params))
        lines += [f"## {words}\n", f"{command.help}{takes_json}\n"]
        rows = [f"- `{name_of(each)}`: {told(each)}" for each in params]
        lines += [*rows, ""] * bool(rows)
    return "\n".join(lines).strip()


PARTS = {
    "commands.md": commands,
    "ptc.md": states,
    "wires.md": wires,
    "faults.md": faults,
    "rules.md": rule_counts,
    "checks.md": checks,
    "signals.md": aspects,
}
GENERATED = re.compile(r"(?<=<!-- generated -->\n).*?(?=\n<!-- end -->)", re.DOTALL)

if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        page, text = DOCS / name, PARTS[name]()
        page.write_text(GENERATED.sub(lambda _, text=text: text, page.read_text()))

"""`headend doctor`."""

import asyncio
from pathlib import Path

from hal.files.bad_input import BadInput
from hal.rig_file import load_rig
from hil.bench.doctor import examine
from screens.cli.output import console, print_json, progress
from screens.cli.warm_up import warm_up


def see_doctor(rig_path: Path, seconds: float, as_json: bool) -> bool:
    rig = load_rig(rig_path)
    if not rig.outside:
        raise BadInput("has no outside device to listen for", "Give one outside = true.", rig_path)
    warm_up()
    with progress() as bar:
        bar.add_task("Listening", total=None)
        heard = asyncio.run(examine(rig, seconds))
    passed = not any(each.advice for each in heard)
    if as_json:
        print_json({"passed": passed, "devices": [each._asdict() for each in heard]})
        return passed
    for each in heard:
        line = f"{each.device:<14}{each.per_s:6.1f} a second, {each.errors} errors  {each.advice}"
        console().print(line, style="bold red" if each.advice else None, soft_wrap=True)
        if each.note:
            console().print(f"{'':<14}{each.note}", soft_wrap=True)
    return passed

"""`headend calibrate`."""

import asyncio
import io
from collections import deque
from pathlib import Path
from threading import Thread

import tomli_w

from hal.files.bad_input import BadInput
from hal.files.toml_model import as_bad_input, load
from hal.foreign.calibration import STEPS, travel_of
from hal.foreign.mapping import calibration_beside
from hal.foreign.raildriver import ALERTER_BUTTON, ReportCutter, is_down
from hal.live.device_port import FileLink, link_to
from hal.live.serial_line import SerialLink
from hal.rig_file import RigFile
from screens.cli.records import created

_POLL_S, _SILENT_S = 0.01, 5.0
_REPORTS_A_STEP = 5


def calibrate_levers(rig_path: Path) -> None:
    # Not `load_rig`, which would refuse a spoiled calibration: this is how one is replaced.
    stand = load(RigFile, rig_path).devices.get("control_stand")
    if stand is None or not stand.levers:
        remedy = 'Give control_stand outside = true and levers = "raildriver".'
        raise BadInput("has no levers to calibrate", remedy, rig_path)
    reports = asyncio.run(_ask_for_each_step(link_to(stand)))
    with as_bad_input():
        travel = travel_of(reports)
    with created(path := calibration_beside(rig_path)) as file:
        file.write(f"# From `headend calibrate`.\n{tomli_w.dumps(travel.model_dump())}")
    print(f"Wrote {path}. Keep it beside the rig.")


async def _ask_for_each_step(link: SerialLink | FileLink) -> list[list[bytes]]:
    async with link.kept_open():
        levers = _Levers(link)
        await levers.next_reports()
        print("Set the levers. Then press Enter, or the RailDriver's alerter button.")
        held = []
        for number, (asked, _) in enumerate(STEPS, 1):
            print(f"{number} of {len(STEPS)}: {asked}", flush=True)
            await levers.until_confirmed()
            held.append(await levers.next_reports())
        return held


class _Levers:
    def __init__(self, link: SerialLink | FileLink) -> None:
        self._link, self._cutter = link, ReportCutter()
        self._confirmations: deque[object] = deque()
        self._button_down = True
        # Not sys.stdin, whose lock would be held against the interpreter as it shuts down.
        typed = io.FileIO(0, closefd=False)
        Thread(target=self._confirmations.extend, args=(typed,), daemon=True).start()

    async def until_confirmed(self) -> None:
        while not self._confirmations:
            await self._some_reports()
        self._confirmations.pop()

    async def next_reports(self) -> list[bytes]:
        reports: list[bytes] = []
        while len(reports) < _REPORTS_A_STEP:
            reports += await self._some_reports()
        return reports[-_REPORTS_A_STEP:]

    async def _some_reports(self) -> list[bytes]:
        for _ in range(round(_SILENT_S / _POLL_S)):
            await asyncio.sleep(_POLL_S)
            if reports := list(filter(None, self._cutter.feed(self._link.read()))):
                for report in reports:
                    was_down, self._button_down = self._button_down, is_down(report, ALERTER_BUTTON)
                    if self._button_down and not was_down:
                        self._confirmations.append(report)
                return reports
        cause = f"no report came from {self._link.state.name} in {_SILENT_S:g} s"
        raise BadInput(cause, "Check that it is plugged in, and its port in the rig.")

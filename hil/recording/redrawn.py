"""Plays a recording that kept no views.

Its inputs are given to today's onboard, which draws the map and the gauges. Wherever the recorded
trace says that the cab showed something else, the trace's word stands.
"""

import json
from collections.abc import Iterator
from typing import Any

from msgspec import Struct, convert
from msgspec.structs import replace

from hal.files.toml_model import printable
from hil.recording.container import Entry
from hil.recording.recording import Recording
from hil.recording.schemas import EVENTS, TRACE
from hil.run.checkpoints import Checkpoints
from onboard import head_of_train
from onboard.alerter import State as AlerterState
from onboard.events import RECENT_EVENTS, Event
from onboard.process import CYCLES_PER_S, Computer
from onboard.ptc.banner import Banner, Urgency
from onboard.ptc.states import State
from onboard.recorder import HEARD, unpack_traffic
from onboard.view import CabView, PageView, ViewPort

_URGENCY: dict[str, Urgency] = {"": "none", "WARNING:": "warning"}
_APPLIED = {"penalty": "Penalty brake: ", "emergency": "Emergency brake "}
# A recording keeps the world's events too, which the cab did not show.
_ONBOARD_KINDS = (
    "penalty", "emergency", "alerter", "overspeed", "cab_signal", "eot", "trouble", "ptc",
    "message",
)  # fmt: skip


class _Shown(Struct):
    alerter: AlerterState
    ptc_state: State
    ptc_banner: str
    ptc_prompt: str
    eot_status: head_of_train.Status
    recovery: str
    trouble: str


class _Rerun(Struct):
    onboard: Computer
    cab: ViewPort
    corrections: dict[str, Any] = {}
    causes: dict[str, str] = {}  # of the penalty and the emergency, while they are on
    events: tuple[Event, ...] = ()


class Redrawn:
    _cycle: int
    _rerun: _Rerun
    _entries: Iterator[Entry]
    _next: Entry | None

    def __init__(self, recording: Recording) -> None:
        self._recording, self._checkpoints = recording, Checkpoints[_Rerun]()
        self._checkpoints.offer(0, _Rerun(*recording.new_onboard()))
        self._resume(0)

    def approach(self, to_s: float, most_messages: int) -> bool:
        to_cycle = int(to_s * CYCLES_PER_S + 1e-6)
        kept = self._checkpoints.before(to_cycle)
        if to_cycle < self._cycle or (kept and kept[0] > self._cycle):
            self._resume(to_cycle)
        with self._recording.reading():
            for _ in range(most_messages):
                if self._next is None or (cycle := _cycle_of(self._next.time_ns)) > to_cycle:
                    return True
                if cycle > self._cycle:
                    self._checkpoints.offer(cycle, self._rerun)
                self._cycle = cycle
                self._take(*self._next)
                self._next = next(self._entries, None)
        return False

    def view(self) -> CabView:
        rerun = self._rerun
        cause = rerun.causes.get("emergency") or rerun.causes.get("penalty")
        applied = {"application": cause, "emergency": "emergency" in rerun.causes}
        return replace(rerun.cab.view(), **rerun.corrections, **applied, events=rerun.events)

    def _resume(self, to_cycle: int) -> None:
        kept = self._checkpoints.before(to_cycle)
        assert kept is not None
        self._cycle, self._rerun = kept[0], kept[1].thaw()
        entries = self._recording.container.since(self._cycle * 10**9 // CYCLES_PER_S)
        self._entries = (each for each in entries if _cycle_of(each.time_ns) >= kept[0])
        self._next = next(self._entries, None)

    def _take(self, topic: str, time_ns: int, data: bytes) -> None:
        rerun = self._rerun
        if topic == HEARD:
            rerun.onboard.step(time_ns / 1e9, unpack_traffic(data))
            rerun.cab.news()
        elif topic == TRACE:
            rerun.corrections = _corrections(convert(json.loads(data), _Shown), rerun.cab.view())
        elif topic == EVENTS:
            t_s, kind, text = convert([*json.loads(data).values()], tuple[float, str, str])
            if kind == "report" or kind.startswith(_ONBOARD_KINDS):  # `report_due` is the world's
                event = Event(t_s, kind, printable(text))
                rerun.events = (*rerun.events[1 - RECENT_EVENTS :], event)
                if kind in _APPLIED:
                    rerun.causes[kind] = event.text.removeprefix(_APPLIED[kind])
                elif kind.endswith("_reset"):
                    rerun.causes.pop(kind.removesuffix("_reset"), None)


def _cycle_of(time_ns: int) -> int:
    return round(time_ns * CYCLES_PER_S / 1e9)


def _corrections(shown: _Shown, view: CabView) -> dict[str, Any]:
    banner, prompt = printable(shown.ptc_banner), printable(shown.ptc_prompt)
    urgency = "approach" if banner.endswith("FEET") else _URGENCY.get(banner[:8], "braking")
    recorded = {
        "alerter": shown.alerter,
        "state": shown.ptc_state,
        "eot_status": shown.eot_status,
        "recovery": printable(shown.recovery),
        "troubles": tuple(filter(None, printable(shown.trouble).split(", "))),
        "banner": Banner(banner, urgency),
        "page": view.page if prompt == view.page.prompt else PageView(prompt),
    }
    return {name: value for name, value in recorded.items() if value != getattr(view, name)}

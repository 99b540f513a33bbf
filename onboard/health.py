"""Watches the devices: for silence, for errors on their links, and for readings that cannot be."""

from collections import Counter
from collections.abc import Iterator
from math import inf

from firmware_bridge.frame import Frame
from firmware_bridge.frames import (
    DEVICE_OF,
    AlerterStatus,
    BrakeStatus,
    LocomotiveStatus,
    RemoteStatus,
    StandControls,
    StandSwitches,
)
from hal.can_node import CanInbox
from onboard.events import Log
from onboard.head_of_train import FAILURES, HeadOfTrain
from onboard.navigator import Navigator
from onboard.ptc.cab_inputs import CabInputs
from onboard.ptc.office_link import OfficeLink

VITAL = (StandControls, StandSwitches, BrakeStatus, LocomotiveStatus, AlerterStatus)
HEARD = (*VITAL, RemoteStatus)
HEARD_IDS = tuple(kind.ID for kind in HEARD)
_SILENT: dict[type, str] = {
    kind: f"{DEVICE_OF[kind.ID].replace('_', ' ')} silent" for kind in VITAL
}

CHECK_EVERY_S = 1.0
STARTING_S = 5.0
_BACKLOG_S = 0.3  # in which what was sent during a deafness may still come in
_AFTERMATH_S = 2.0  # in which a device's frames may still be refused for their counter
ERRORS_TOLD = 2.5  # recent errors, which fade by a tenth each second
# Each doubt must last this long before it is a trouble; and whether it then brings a penalty.
_GAUGE_DOUBTS = {
    "equalizing gauge wrong": (20.0, True),
    "brake pipe gauge wrong": (20.0, True),
    "cylinder gauge wrong": (40.0, False),
    "rear not following": (60.0, False),
}


class Health:
    def __init__(
        self,
        inbox: CanInbox,
        navigator: Navigator,
        telemetry: HeadOfTrain,
        office: OfficeLink,
        log: Log,
    ) -> None:
        self._inbox, self._navigator, self._telemetry = inbox, navigator, telemetry
        self._office, self._log = office, log
        self.demands: tuple[str, ...] = ()
        self.troubles: tuple[str, ...] = ()
        self._gauges: list[str] = []
        self._others: list[str] = []
        self._doubted_s: dict[str, float] = {}
        self._counted: Counter[str] = Counter()
        self._recent: dict[str, float] = {}
        self.doubts_cylinder = False
        self._deaf, self._deaf_s = "", -inf
        self.check_s = STARTING_S
        self._lost_kinds = inbox.lost_kinds

    def went_deaf(self, now_s: float, why: str) -> None:
        """Its own computer has not been listening, and no device is to be blamed for that."""
        self._deaf, self._deaf_s = why, now_s

    def deaf_of_late(self, now_s: float) -> str:
        return self._deaf if now_s <= self._deaf_s + _AFTERMATH_S else ""

    def step(self, now_s: float, cab: CabInputs) -> None:
        if now_s < self.check_s and self._inbox.lost_kinds == self._lost_kinds:
            return
        self._lost_kinds = self._inbox.lost_kinds
        if now_s >= self.check_s:
            self.check_s = now_s + CHECK_EVERY_S
            self._doubted_s = {each: self._doubted_s.get(each, now_s) for each in _doubts(cab)}
            since = self._doubted_s.items()
            self._gauges = [
                each for each, from_s in since if now_s - from_s >= _GAUGE_DOUBTS[each][0]
            ]
            self.doubts_cylinder = "cylinder gauge wrong" in self._gauges
            self._others = [*self._link_errors(now_s), *self._lost_data()]
        lost = [kind for kind in self._lost_kinds if kind in _SILENT]
        silent = dict.fromkeys([self._cause_of_loss(now_s, kind) for kind in lost])
        troubles = (*silent, *self._gauges, *self._others)
        if troubles != self.troubles:
            for each in troubles:
                if each not in self.troubles:
                    self._log.add("trouble", f"Trouble: {each}")
            self.troubles = troubles
            self.demands = (*silent, *(each for each in self._gauges if _GAUGE_DOUBTS[each][1]))

    def _cause_of_loss(self, now_s: float, kind: type[Frame]) -> str:
        """A device that was heard well after the deafness has fallen silent by itself."""
        ours = self._inbox.heard_s(kind) <= self._deaf_s + _BACKLOG_S
        return (ours and self.deaf_of_late(now_s)) or _SILENT[kind]

    def _link_errors(self, now_s: float) -> Iterator[str]:
        counts = Counter(
            gps=self._navigator.errors,
            htd=3 * self._telemetry.errors,
            office=2 * self._office.errors,
        )  # weighted, since the last two speak seldom
        for frame_id, count in self._inbox.errors.items():
            counts[DEVICE_OF[frame_id]] += count
        if self.deaf_of_late(now_s):
            self._counted = counts
        for device, count in counts.items():
            self._recent[device] = (
                0.9 * self._recent.get(device, 0.0) + count - self._counted[device]
            )
            told = f"{device.replace('_', ' ')} link errors"
            if self._recent[device] > (ERRORS_TOLD / 5 if told in self.troubles else ERRORS_TOLD):
                yield told
        self._counted = counts

    def _lost_data(self) -> Iterator[str]:
        navigator = self._navigator
        if navigator.disputed_ft:
            yield "gps and wheels disagree"
        elif not navigator.gps_fresh:
            yield "no gps"
        if not navigator.speed_valid:
            yield "speed indicator failed"
        if self._telemetry.status in FAILURES:
            yield "telemetry failed"
        if self._office.status is None:
            yield "no office"


def _doubts(cab: CabInputs) -> Iterator[str]:
    air, command = cab.air, cab.command
    if cab.air_lost or air.emergency or air.watchdog:
        return
    settled = command.cut_in and not air.exhausting and air.flow_cfm < 40
    if abs(air.er_psi - command.er_psi) > 4:
        yield "equalizing gauge wrong"
    elif settled and abs(air.bp_psi - air.er_psi) > 4:
        yield "brake pipe gauge wrong"
    released = command.cut_in and command.er_psi >= cab.switches.regulating_psi and settled
    excess_psi = air.bc_psi - command.independent_psi
    if excess_psi < -10 or (released and excess_psi > 10):
        yield "cylinder gauge wrong"
    if settled and cab.rear_psi is not None and not -18 <= cab.rear_psi - air.bp_psi <= 5:
        yield "rear not following"

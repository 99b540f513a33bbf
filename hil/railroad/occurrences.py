"""Notices what the crew has to report, and each work zone that the train runs into."""

from collections.abc import Callable, Sequence
from math import inf

from hil.files.scenario.calls import Call
from hil.railroad.railroad import Railroad
from hil.railroad.train_troubles import CutOutWatch, StallWatch
from hil.train.train import Train
from onboard.events import Event, Log
from onboard.units import FT_PER_MILE
from onboard.view import CabView

REPORT_DUE, REPORTED, ZONE_ENTERED = "report_due", "reported", "work_zone_entered"  # events
REPORT_LAPSED = "report_lapsed"  # its cause has gone
OCCURRENCES: dict[Call, str] = {
    "emergency": "an emergency application",
    "enforcement": "a PTC enforcement",
    "ptc_failure": "the loss of PTC",
    "wrong_position": "PTC's wrong position",
    "signal_dropped": "a signal that dropped to stop",
    "separation": "a separation",
    "stall": "a stall",
    "brake_cut_out": "a car's brake that was cut out",
}
MOVING_MPH = 0.5
WRONG_BY_FT = 500.0  # ours: enough to be seen against a milepost
TOLD_AHEAD_S = 150.0  # ours: a crew may report PTC's warning before they acknowledge it
_STOPS = ("stop", "stop and proceed")


class Occurrences:
    def __init__(
        self, train: Train, railroad: Railroad, view: Callable[[], CabView], log: Log
    ) -> None:
        self._train, self._railroad, self._view, self._log = train, railroad, view, log
        self.unreported: dict[Call, str] = {}  # each with its particulars
        self.held = False  # by an enforcement, until the dispatcher's word
        self._active = self._misplaced = False
        self.may_cut_out = False  # so the dispatcher knows of that already
        self._told_ahead_s: dict[Call, float] = {}
        self._seen, self._passed_at = ("", ""), ""
        self._ends_mp = train.head_mp, train.rear_mp
        self._stalling, self._cut_outs = StallWatch(train, view), CutOutWatch(train)

    def hear(self, events: Sequence[Event]) -> None:
        moving = abs(self._train.gauges.speed_mph) >= MOVING_MPH
        for _, kind, text in events:
            if kind == "emergency" and moving:
                self._due("emergency", "")
            elif kind == "knuckle":
                self._due("separation", f"{text}.")
            elif kind == "ptc_enforcement" and moving and not self.held:
                self.held = True
                self._due("enforcement", f"{text} at MP {self._train.head_mp:.1f}.")
            elif kind == "ptc_state":
                if self._active and text in ("PTC failed", "PTC cut out", "PTC disengaged"):
                    if self._is_en_route() and not (text == "PTC cut out" and self._ordered_out):
                        self._due("ptc_failure", f"{text}.")
                self._active = text == "PTC active"
            elif kind == "signal_passed":
                self._passed_at = text.rpartition(" at ")[2]
            elif kind == "signal_in_sight":
                self._see_signal(text.replace("_", " ").rpartition(" shows ")[2], text, moving)

    def began_active(self) -> None:
        self._active = True

    def compare_positions(self) -> None:
        view = self._view()
        if view.state == "active" and view.head_mp is not None:
            off_ft = abs(view.head_mp - self._train.cab_mp) * FT_PER_MILE
            if off_ft > WRONG_BY_FT and not self._misplaced:
                self._due("wrong_position", f"PTC showed MP {view.head_mp:.1f}.")
            self._misplaced = off_ft > (WRONG_BY_FT / 2 if self._misplaced else WRONG_BY_FT)

    def watch_the_train(self) -> None:
        if self._stalling.stalls(self._log.now_s):
            self._due("stall", "")
        if cars := self._cut_outs.untold_cars():
            self._due("brake_cut_out", "")
            named = f"car{'s' * (len(cars) > 1)} {', '.join(map(str, cars))}"
            self.unreported["brake_cut_out"] = f"It is on {named}."
        elif self.unreported.pop("brake_cut_out", None) is not None:
            self._log.add(REPORT_LAPSED, f"No need to report {OCCURRENCES['brake_cut_out']}")

    def watch_work_zones(self) -> None:
        railroad, was = self._railroad, self._ends_mp
        now = self._ends_mp = self._train.head_mp, self._train.rear_mp
        for zone in railroad.bulletins.values():
            if zone.kind == "work_zone":
                low_mp, high_mp = sorted((zone.from_mp, zone.to_mp))
                for sign, crossed in (
                    (1, max(was) <= low_mp < max(now)),
                    (-1, min(was) >= high_mp > min(now)),
                ):
                    if crossed and zone.track in (None, railroad.footprint.track_at_end(sign)):
                        self._log.add(ZONE_ENTERED, f"Entered work zone {zone.id}")

    def report(self, call: Call) -> str | None:
        """Its particulars; None if there was nothing of the kind to report."""
        if call == "brake_cut_out":
            self.watch_the_train()  # it may have been cut out within this second
            self._cut_outs.told()
        if call in self.unreported:
            self._log.add(REPORTED, f"Reported {OCCURRENCES[call]}")
        elif call in ("ptc_failure", "wrong_position"):
            self._told_ahead_s[call] = self._log.now_s
        return self.unreported.pop(call, None)

    @property
    def _ordered_out(self) -> bool:
        """By word, or by bulletin (CSX PTC item 28)."""
        bulletins = self._railroad.bulletins.values()
        return self.may_cut_out or any(each.kind == "cut_out" for each in bulletins)

    def _is_en_route(self) -> bool:
        """Not so a crew that logs off, changes ends or starts PTC afresh, at a stand."""
        standing = abs(self._train.gauges.speed_mph) < MOVING_MPH
        view = self._view()
        troubled = any(each.kind in ("ptc_degraded", "report") for each in view.events[-6:])
        return not standing or (troubled and not view.switches.trail)

    def _see_signal(self, aspect: str, text: str, moving: bool) -> None:
        name = text.rpartition(" shows ")[0]
        if name == self._seen[0]:
            dropped = self._seen[1] not in _STOPS
        else:  # a clear signal promises that the next is not at stop
            dropped = self._passed_at == "clear"
        self._seen = name, aspect
        if dropped and moving and aspect in _STOPS:
            self._due("signal_dropped", f"It was {name}.")

    def _due(self, call: Call, particulars: str) -> None:
        told = self._log.now_s < self._told_ahead_s.pop(call, -inf) + TOLD_AHEAD_S
        if call not in self.unreported and not told:
            self.unreported[call] = particulars
            self._log.add(REPORT_DUE, f"To be reported: {OCCURRENCES[call]}")

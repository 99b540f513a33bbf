"""Holds what a valve with real air measures against its commands, and the simulated pipe."""

from collections.abc import Iterator, Mapping
from math import inf

from firmware_bridge.frames import BrakeCommand, BrakeStatus, PlantAir
from hal.can_node import CanInbox
from hal.foreign.listener import Listener
from hal.foreign.mapping import ForeignDevice, measured_pressure
from hal.foreign.valve_outlet import CHARGED_PSI, EMERGENCY_WITHIN_S, VENTED_PSI

_OFF_PSI, _FAR_OFF_PSI, _PROGRESS_PSI = 4.0, 10.0, 1.0
_APPLYING_S, _CHARGING_S, _APART_S = 3.0, 20.0, 3.0
_LONGEST_LOOK_S = 0.5  # after a longer gap, Headend itself may have sent nothing


class ValveWitness:
    def __init__(self, valve: ForeignDevice, listener: Listener) -> None:
        self._listener, self.inbox = listener, CanInbox(BrakeCommand, PlantAir)
        self._sent = {tie.ours.name for tie in valve.ties["to"] if tie.ours.frame is BrakeCommand}
        self._fed = {tie.ours.name for tie in valve.ties["to"] if tie.ours.frame is PlantAir}
        self._gauge = measured_pressure(valve)
        self._doubts: dict[str, tuple[float, float]] = {}  # since when, and the gap then
        self._told: set[str] = set()
        self._faults: dict[str, str] = {}
        self._unshown = ""
        self._looked_s, self._shared_the_emergency = -inf, False

    @property
    def contradictions(self) -> list[str]:
        """Why a verdict that was read from the simulated train cannot stand."""
        return list(self._faults.values()) or [self._unshown] * bool(self._unshown)

    def look(self, now_s: float) -> Iterator[str]:
        """Call it each cycle. Gives what is new."""
        self.inbox.take(now_s, ())
        said = self._listener.values.get(BrakeStatus, {})
        read = {name: float(value) for name, value in said.items() if name not in self._fed}
        heard = not self._listener.silent(now_s) and now_s - self._looked_s < _LONGEST_LOOK_S
        self._looked_s, self._unshown = now_s, ""
        command, air = self.inbox.fresh(BrakeCommand), self.inbox.fresh(PlantAir)
        before, self._doubts = self._doubts, {}
        found = [*self._unfollowed(read, command)] if heard and command else []
        found += self._apart(read, command, air) if heard and air else ()
        for key, gap_psi, limit_s, text in found:
            since_s, was_psi = before.get(key, (now_s, gap_psi))
            if gap_psi <= was_psi - _PROGRESS_PSI:
                since_s, was_psi = now_s, gap_psi
            self._doubts[key] = since_s, max(was_psi, gap_psi)
            if key == "unshown" and (self._gauge == "bp_psi" or now_s - since_s > _LONGEST_LOOK_S):
                self._unshown = text
            if now_s - since_s >= limit_s and key not in self._told:
                self._told.add(key)
                if key != "apart":  # a long train may rightly lag a short real pipe
                    self._faults.setdefault(key, text)
                yield text
        self._told &= self._doubts.keys()

    def _unfollowed(
        self, read: Mapping[str, float], command: BrakeCommand
    ) -> Iterator[tuple[str, float, float, str]]:
        dumps = command.emergency and "emergency" in self._sent and "bp_psi" in read
        if dumps and read["bp_psi"] >= VENTED_PSI:
            text = f"emergency is commanded, but it measures bp_psi {read['bp_psi']:.0f}"
            yield "emergency", 0.0, EMERGENCY_WITHIN_S, text
        asked_psi = 0.0 if command.emergency else command.er_psi
        holds_its_own = any(read.get(name) for name in ("watchdog", "penalty", "emergency"))
        gauges = ("er_psi", "bp_psi") if command.cut_in else ("er_psi",)
        for name in gauges if "er_psi" in self._sent and not dumps else ():
            if (psi := read.get(name)) is None:
                continue
            text = f"{asked_psi:.0f} psi is commanded, but it measures {name} {psi:.0f}"
            if psi > max(asked_psi + _OFF_PSI, VENTED_PSI):
                yield f"high {name}", psi - asked_psi, _APPLYING_S, text
            elif psi < asked_psi - _OFF_PSI and not holds_its_own:
                yield f"low {name}", asked_psi - psi, _CHARGING_S, text
        short_psi = command.independent_psi - read.get("bc_psi", inf)
        if "independent_psi" in self._sent and short_psi > _FAR_OFF_PSI:
            asked = f"{command.independent_psi:.0f} psi of independent brake is commanded"
            text = f"{asked}, but it measures bc_psi {read['bc_psi']:.0f}"
            yield "low bc_psi", short_psi, _APPLYING_S, text

    def _apart(
        self, read: Mapping[str, float], command: BrakeCommand | None, air: PlantAir
    ) -> Iterator[tuple[str, float, float, str]]:
        if self._gauge is None:
            return
        psi, is_pipe = read[self._gauge], self._gauge == "bp_psi"
        shows_it = psi < CHARGED_PSI or bool(read.get("emergency"))
        self._shared_the_emergency = air.venting and (shows_it or self._shared_the_emergency)
        measured = f"it measures {self._gauge} {psi:.0f}"
        if air.venting and not self._shared_the_emergency:
            if is_pipe or (command and command.emergency):
                text = f"the simulated pipe is in emergency, but {measured}"
                yield "unshown", 0.0 if is_pipe else psi, _APART_S, text
        elif is_pipe and (gap_psi := abs(psi - air.bp_psi)) > _FAR_OFF_PSI:
            text = f"the simulated pipe is at {air.bp_psi:.0f} psi, but {measured}"
            yield "apart", gap_psi, _APART_S, text

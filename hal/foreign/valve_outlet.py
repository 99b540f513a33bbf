"""Works the simulated train from a valve's gauges, where it has real air."""

from math import inf

from firmware_bridge.frames import BrakeStatus, PlantValve
from hal.foreign.mapping import ForeignDevice, measured_pressure

# A service rate, 3 psi a second, needs 10 s between these two.
CHARGED_PSI, VENTED_PSI, EMERGENCY_WITHIN_S = 45.0, 15.0, 3.0
_MOST_INDEPENDENT_PSI = 100.0


class ValveOutlet:
    def __init__(self, valve: ForeignDevice) -> None:
        self._gauge = None if valve.maps("from", "PlantValve.er_psi") else measured_pressure(valve)
        self._has_cylinder = (
            valve.maps("from", "BrakeStatus.bc_psi")
            and not valve.maps("to", "PlantAir.bc_psi")
            and not valve.maps("from", "PlantValve.independent_psi")
        )
        self._tells_emergency = valve.maps("from", "BrakeStatus.emergency")
        self._charged_s, self._vented = -inf, False

    def work(self, outlet: PlantValve, status: BrakeStatus, now_s: float) -> None:
        """Only what the real valve does may apply the automatic brake, never its stand-in."""
        if self._gauge:
            outlet.er_psi = psi = getattr(status, self._gauge)
            self._charged_s = now_s if psi > CHARGED_PSI else self._charged_s
            sudden = now_s - self._charged_s < EMERGENCY_WITHIN_S
            self._vented = psi < VENTED_PSI and (sudden or self._vented)
            outlet.cut_in |= self._gauge == "bp_psi"
        if self._has_cylinder:  # it already has the automatic brake's share in it
            outlet.independent_psi, outlet.bail = min(status.bc_psi, _MOST_INDEPENDENT_PSI), True
        outlet.vent = self._vented or (self._tells_emergency and status.emergency)
        outlet.penalty = status.penalty

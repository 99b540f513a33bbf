"""The automatic brake valve's handle positions (CSX Appendix A), as an equalizing pressure."""

from firmware_bridge.frames import Automatic, StandControls, StandSwitches, ValveType
from onboard.rules.profile import Rules

SERVICE_PSI_PER_S = 3.0
FIRST_SERVICE_PSI_PER_S = 0.1
# BNSF 104.12.1 has a 26 or 30 valve, set to 114 psi, hold 90 in suppression.
NULLIFYING_PSI, NULLIFYING_REDUCTION_PSI = 114.0, 24.0
_CHARGING: tuple[Automatic, ...] = ("release", "running")
DRIFTING: tuple[Automatic, ...] = ("first_service", "service")  # the pressure keeps falling

_SELF_LAPPING: tuple[Automatic, ...] = (
    "release", "minimum", "service_zone", "full_service", "suppression", "handle_off", "emergency",
)  # fmt: skip
_24RL: tuple[Automatic, ...] = (
    "release",
    "running",
    "first_service",
    "lap",
    "service",
    "emergency",
)


def positions_of(valve_type: ValveType) -> tuple[Automatic, ...]:
    return _24RL if valve_type == "24RL" else _SELF_LAPPING


def full_service_psi(regulating_psi: float) -> float:
    """Where the valve's full service stop is set: 26 psi from 90 (CSX 5505)."""
    return 26 + 0.3 * (regulating_psi - 90)


class AutomaticBrake:
    def __init__(self, rules: Rules) -> None:
        self._minimum_psi = rules.minimum_reduction_psi
        self._equalizing_psi: float | None = None

    def hold_at_most(self, psi: float) -> float:
        """A penalty or an emergency has taken the pressure down; only a release restores it."""
        self._equalizing_psi = min(psi, self._equalizing_psi or 0.0)
        return self._equalizing_psi

    def step(self, dt_s: float, stand: StandControls, switches: StandSwitches) -> float:
        regulating_psi = switches.regulating_psi
        was_psi = regulating_psi if self._equalizing_psi is None else self._equalizing_psi
        psi = max(0.0, self._asked_psi(dt_s, stand, regulating_psi, was_psi))
        if stand.automatic == "suppression" and regulating_psi >= NULLIFYING_PSI:
            psi = (
                regulating_psi - NULLIFYING_REDUCTION_PSI
                if switches.valve_type in ("26", "30")
                else psi
            )
        graduates = switches.cut_out_valve == "passenger" or stand.automatic in _CHARGING
        self._equalizing_psi = psi if graduates else min(psi, was_psi)
        return self._equalizing_psi

    def _asked_psi(
        self, dt_s: float, stand: StandControls, regulating_psi: float, was_psi: float
    ) -> float:
        match stand.automatic:
            case "release" | "running":
                return regulating_psi
            case "minimum":
                return regulating_psi - self._minimum_psi
            case "service_zone":
                return regulating_psi - stand.reduction_psi
            case "full_service" | "suppression":
                return regulating_psi - full_service_psi(regulating_psi)
            case "first_service":
                slowly_psi = was_psi - FIRST_SERVICE_PSI_PER_S * dt_s
                return min(regulating_psi - self._minimum_psi, slowly_psi)
            case "lap":
                return was_psi
            case "service":
                return was_psi - SERVICE_PSI_PER_S * dt_s
            case _:  # handle off, and emergency
                return 0.0

"""Where a key takes the automatic brake handle from where it is."""

from firmware_bridge.frames import Automatic, StandControls, StandSwitches
from onboard.brakes.automatic import full_service_psi

STEP_PSI = 2
MINIMUM_PSI = 6

_FURTHER: dict[Automatic, Automatic] = {
    "release": "minimum",
    "full_service": "suppression",
    "suppression": "handle_off",
    "handle_off": "handle_off",
    "emergency": "emergency",
}
# A 24RL is worked between service and lap, so one key goes back and forth.
_FURTHER_24RL: dict[Automatic, Automatic] = {"service": "lap", "emergency": "emergency"}


def applied_more(controls: StandControls, switches: StandSwitches) -> Automatic | float:
    if switches.valve_type == "24RL":
        return _FURTHER_24RL.get(controls.automatic, "service")
    if controls.automatic in _FURTHER:
        return _FURTHER[controls.automatic]
    psi = _reduction_psi(controls, switches) + STEP_PSI
    return psi if psi < full_service_psi(switches.regulating_psi) else "full_service"


def released(controls: StandControls, switches: StandSwitches) -> Automatic | float:
    """All the way, but for a passenger train, which is graduated off (CP 16.4)."""
    if switches.valve_type == "24RL":
        return "running"
    graduated = switches.cut_out_valve == "passenger" and controls.automatic in (
        "service_zone",
        "full_service",
    )
    psi = _reduction_psi(controls, switches) - 2 * STEP_PSI
    return psi if graduated and psi >= MINIMUM_PSI else "release"


def _reduction_psi(controls: StandControls, switches: StandSwitches) -> float:
    if controls.automatic == "full_service":
        return full_service_psi(switches.regulating_psi)
    return controls.reduction_psi if controls.automatic == "service_zone" else MINIMUM_PSI

"""What is sounding, as far as the onboard's view can tell."""

from math import inf

from firmware_bridge.frames import AlerterCommand, LocomotiveCommand
from onboard.view import CabView
from screens.sound.voices import Sounding

CHIME_S = 0.4
EMPTY_PSI = 2.0  # an open vent valve is silent once the pipe is down to this
_FULL_PSI = 90.0


def of_the_air(exhausting: bool, venting: bool, bp_psi: float) -> Sounding:
    vent = 0.4 + 0.6 * min(bp_psi / _FULL_PSI, 1.0) if venting and bp_psi > EMPTY_PSI else 0.0
    return {"exhaust": float(exhausting), "vent": vent}


def of_the_locomotive(horn: bool, bell: bool, notch: int) -> Sounding:
    return {"horn": float(horn), "bell": float(bell), f"engine_{min(max(notch, 0), 8)}": 1.0}


def audible(sounding: Sounding) -> Sounding:
    return {name: heard for name, level in sounding.items() if (heard := round(level, 2))}


class Alerts:
    """The alerter's sounder, and PTC's two tones."""

    def __init__(self) -> None:
        self._prompted, self._prompted_s = False, -inf

    def hear(self, view: CabView, now_s: float) -> Sounding:
        if view.page.prompt and not self._prompted:
            self._prompted_s = now_s
        self._prompted, urgency = bool(view.page.prompt), view.banner.urgency
        chiming = 0 <= now_s - self._prompted_s < CHIME_S - 1e-6
        stopped = urgency == "braking" and view.speed_mph < 0.1
        return {
            "alerter": float(view.overspeed or view.cab_signal or _alerter_sounds(view)),
            "ptc_warning": float(urgency != "none" and not stopped),
            "ptc_prompt": float(view.page.audible or chiming),
        }


def _alerter_sounds(view: CabView) -> bool:
    """In pulses as it is commanded; steadily if the view does not show the command."""
    if view.alerter != "warning":
        return False
    return all(each.sounder for each, _ in view.bus.listed() if isinstance(each, AlerterCommand))


class ViewEar:
    """For a cab with no simulated train behind it. It cannot hear the slack."""

    def __init__(self) -> None:
        self._alerts = Alerts()

    def hear(self, view: CabView) -> Sounding:
        told = (each for each, _ in view.bus.listed() if isinstance(each, LocomotiveCommand))
        order, air = next(told, None) or view.stand, view.air
        return audible(
            {
                **of_the_locomotive(order.horn, order.bell, order.throttle),
                **(of_the_air(air.exhausting, air.emergency, air.bp_psi) if air else {}),
                **self._alerts.hear(view, view.now_s),
            }
        )

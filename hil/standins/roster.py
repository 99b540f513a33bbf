"""Makes a stand-in by its device's name."""

from collections.abc import Callable

from hal.ports import Device, Wiring
from hil.standins.alerter import AlerterPanel
from hil.standins.brake_valve import BrakeValve
from hil.standins.end_of_train import EndOfTrain
from hil.standins.gps import GpsReceiver
from hil.standins.locomotive import Locomotive
from hil.standins.standin import CanStandIn

# Those that need only their wires. The stand needs a hand, and the office a railroad.
SELF_CONTAINED: tuple[Device, ...] = ("brake_valve", "locomotive", "alerter", "htd", "gps")


def stand_in(
    device: Device, wiring: Wiring, eot_id: int, seed: int = 1, wanders: bool = True
) -> CanStandIn:
    makers: dict[Device, Callable[[], CanStandIn]] = {
        "brake_valve": lambda: BrakeValve(wiring),
        "locomotive": lambda: Locomotive(wiring),
        "alerter": lambda: AlerterPanel(wiring),
        "htd": lambda: EndOfTrain(wiring, eot_id),
        "gps": lambda: GpsReceiver(wiring, seed, wanders),
    }
    return makers[device]()

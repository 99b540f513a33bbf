"""The locomotive's traction control and its sensors."""

from msgspec.structs import replace

from firmware_bridge.frames import (
    LocomotiveCommand,
    LocomotiveStatus,
    PlantMotion,
    PlantTraction,
    RemoteStatus,
)
from hal.ports import Wiring
from hil.standins.standin import CanStandIn


class Locomotive(CanStandIn):
    def __init__(self, wiring: Wiring) -> None:
        super().__init__(wiring, LocomotiveCommand, PlantMotion)
        self._order: LocomotiveCommand | None = None
        self._remote: RemoteStatus | None = None
        self._power_cut = False

    def react(self, now_s: float) -> None:
        order = self.inbox.latest(LocomotiveCommand)
        if LocomotiveCommand in self.inbox.lost_kinds:
            order = replace(order or LocomotiveCommand(), power_cut=True, horn=False)
        if order is not None and order is not self._order:
            self._order, self._power_cut = order, order.power_cut
            powered = not order.power_cut  # the dynamic brake holds regardless (CP 7.8)
            self.outbox.put(
                PlantTraction(
                    order.throttle * powered, order.dynamic, order.reverser,
                    order.remote_throttle * powered, order.remote_dynamic,
                    order.power_cut, order.horn, order.bell, order.sand,
                )
            )  # fmt: skip
        if (motion := self.inbox.fresh(PlantMotion)) is None:
            self._remote = None
            self.outbox.hush(LocomotiveStatus, RemoteStatus)
            return
        self.outbox.put(
            LocomotiveStatus(
                motion.speed_mph, motion.odometer_ft, motion.effort_klb, self._power_cut,
                motion.wheel_slip, motion.motors_hot, motion.tachometer_failed, motion.cab_signal,
            )
        )  # fmt: skip
        if (remote := RemoteStatus(motion.remote_effort_klb, motion.link_lost)) != self._remote:
            self._remote = remote
            self.outbox.put(remote)

"""The locomotive's traction control and its sensors."""

from dataclasses import replace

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

    def step(self, now_s: float) -> None:
        self.hear(now_s)
        order = self.inbox.latest(LocomotiveCommand)
        if self.inbox.lost(LocomotiveCommand):
            order = replace(order or LocomotiveCommand(), power_cut=True, horn=False)
        if order is not None:
            powered = not order.power_cut  # the dynamic brake holds regardless (CP 7.8)
            self.say(
                now_s,
                PlantTraction(
                    order.throttle * powered, order.dynamic, order.reverser,
                    order.remote_throttle * powered, order.remote_dynamic,
                    order.power_cut, order.horn, order.bell, order.sand,
                ),
            )  # fmt: skip
        if motion := self.inbox.fresh(PlantMotion):
            self.say(
                now_s,
                LocomotiveStatus(
                    motion.speed_mph, motion.odometer_ft, motion.effort_klb,
                    order is not None and order.power_cut,
                    motion.wheel_slip, motion.motors_hot, motion.tachometer_failed,
                    motion.cab_signal,
                ),
                RemoteStatus(motion.remote_effort_klb, motion.link_lost),
            )  # fmt: skip

"""The end-of-train device, as heard through the cab's radio modem."""

from firmware_bridge.eot import Battery, FrontPacket, RearPacket
from firmware_bridge.frames import PlantRear, PlantRearValve
from firmware_bridge.modem import ModemReader, modem_line
from hal.ports import Wiring
from hil.standins.standin import CanStandIn

REPORT_EVERY_S = 60.0
REPORT_CHANGE_PSI = 2.0  # 49 CFR 232.403
VALVE_OPEN_S = 15.0  # 49 CFR 232.405
AIR_TIME_S = 0.5


class EndOfTrain(CanStandIn):
    def __init__(self, wiring: Wiring, address: int) -> None:
        super().__init__(wiring, PlantRear)
        self._line, self._reader = wiring.stream("htd", "device"), ModemReader()
        self._address = address
        self._reported: PlantRear | None = None
        self._sent_s = -REPORT_EVERY_S
        self._closes_s = 0.0
        self._confirming = self._arming = False
        self.defects: set[str] = set()

    @property
    def _battery(self) -> Battery:
        if "eot_battery_dead" in self.defects:
            return "very_low"
        return "low" if "eot_battery_low" in self.defects else "good"

    def press_test(self) -> None:
        self._arming, self.wake_s = True, 0.0

    def step(self, now_s: float) -> None:
        if self._line.waiting:
            for packet in self._reader.feed(b"".join(self._line.receive())):
                if isinstance(packet, FrontPacket) and packet.address == self._address:
                    self._confirming, self.wake_s = True, now_s
                    if packet.emergency and "eot_valve_failed" not in self.defects:
                        self._closes_s = now_s + VALVE_OPEN_S
        super().step(now_s)

    def react(self, now_s: float) -> None:
        self.outbox.put(PlantRearValve(now_s < self._closes_s))
        if now_s - self._sent_s >= AIR_TIME_S and (rear := self.inbox.fresh(PlantRear)):
            if self._confirming or self._arming or self._has_news(now_s, rear):
                self._report(now_s, rear)
        busy = now_s < self._closes_s or now_s - self._sent_s < AIR_TIME_S
        self.wake_s = now_s if busy else self._sent_s + REPORT_EVERY_S - AIR_TIME_S

    def _has_news(self, now_s: float, rear: PlantRear) -> bool:
        last = self._reported
        if last is None or now_s - self._sent_s >= REPORT_EVERY_S or rear.moving != last.moving:
            return True
        emptied = rear.bp_psi < 0.5 <= last.bp_psi
        return emptied or abs(rear.bp_psi - last.bp_psi) >= REPORT_CHANGE_PSI

    def _report(self, now_s: float, rear: PlantRear) -> None:
        packet = RearPacket(
            self._address,
            round(rear.bp_psi),
            motion=rear.moving,
            marker_light=True,
            battery=self._battery,
            valve_good="eot_valve_failed" not in self.defects,
            arming=self._arming,
            confirmation=self._confirming,
        )
        self._line.send(modem_line(packet))
        self._reported, self._sent_s = rear, now_s
        self._confirming = self._arming = False

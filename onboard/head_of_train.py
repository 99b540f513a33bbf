"""The head-of-train device: the cab's end of the two-way telemetry."""

from math import inf
from typing import Literal

from firmware_bridge.eot import FrontPacket, RearPacket
from firmware_bridge.modem import ModemReader, modem_line
from onboard.events import Log
from onboard.rules.profile import Rules

# The messages of CSX 5800 and 5951.
Status = Literal[
    "armed",
    "disarmed",
    "arm_now",
    "disarm_now",
    "frnocom",
    "rfnocom",
    "valvfail",
    "dead_bat",
    "repl_bat",
]
FAILURES: tuple[Status, ...] = ("dead_bat", "repl_bat", "valvfail", "disarmed", "frnocom")

ARM_WITHIN_S = 5.0
ANSWER_WITHIN_S = 5.0
REPEAT_EMERGENCY_S = 1.0
REPEAT_REQUEST_S = 15.0
READING_STALE_S = 150.0  # two missed reports


class HeadOfTrain:
    def __init__(self, rules: Rules, log: Log, armed_to: int | None) -> None:
        self._rules, self._log = rules, log
        self._reader = ModemReader()
        self._armed_to = armed_to
        self._dialled = self._switches = 0
        self.wake_s = 0.0
        self._now_s = self._heard_s = self._confirmed_s = self._next_send_s = 0.0
        self._arm_by_s = self._next_check_s = 0.0
        self._arming = self._disarming = self._emergency = False
        self._rear: RearPacket | None = None
        self.rear: RearPacket | None = None  # the same, while it can be believed
        self._lapses, self._answer_by_s = 0, inf
        self.status: Status = "disarmed" if armed_to is None else "armed"

    @property
    def errors(self) -> int:
        """Packets damaged or doubled, and requests not answered in time."""
        return self._reader.rejected + self._lapses

    def press_arm(self) -> None:
        self.wake_s = 0.0
        if self.status == "disarm_now":
            self._armed_to, self._emergency = None, False
        elif self.status == "arm_now":
            self._arming = True
            self.request_status()

    def request_status(self) -> None:
        self.wake_s = self._next_check_s = self._next_send_s = 0.0

    def command_emergency(self) -> None:
        if self._armed_to is None:
            self._log.add("eot", "No rear emergency: the telemetry is not armed")
        elif not self._emergency:
            self._emergency, self._next_send_s, self.wake_s = True, 0.0, 0.0
            self._log.add("eot", "Rear emergency commanded")

    def step(self, now_s: float, dialled: int, data: bytes) -> bytes:
        """Returns what to send to the modem."""
        self._now_s = now_s
        if now_s < self.wake_s and dialled == self._switches and not data:
            return b""
        self._switches, said = dialled, self._work(now_s, dialled, data)
        self.wake_s = self._next_timer_s()
        return said

    def _next_timer_s(self) -> float:
        """A little early, so that rounding never makes it a cycle late."""
        send_s = max(self._next_send_s, 0.0 if self._emergency else self._next_check_s)
        timers_s = (
            send_s,
            self._answer_by_s,
            self._arm_by_s,
            self._heard_s + READING_STALE_S,
            self._confirmed_s + self._rules.eot_link_lost_s,
        )
        return min((each - 0.1 for each in timers_s if each + 0.1 > self._now_s), default=inf)

    def _work(self, now_s: float, dialled: int, data: bytes) -> bytes:
        self._disarming = dialled == 0 and self._armed_to is not None  # CSX 5900
        dialled = dialled or self._armed_to or 0
        if dialled != self._dialled:
            self._dial(dialled)
        for packet in self._reader.feed(data):
            if isinstance(packet, RearPacket) and packet.address == dialled:
                self._hear(packet)
        self.rear = self._rear if now_s - self._heard_s < READING_STALE_S else None
        if now_s > self._answer_by_s:
            self._lapses, self._answer_by_s = self._lapses + 1, inf
        if (status := self._status()) != self.status:
            self.status = status
            self._log.add("eot", f"Telemetry: {status.replace('_', ' ').upper()}")
        if (
            dialled
            and now_s >= self._next_send_s
            and (self._emergency or now_s >= self._next_check_s)
        ):
            # Each is repeated until the rear confirms it (49 CFR 232.405).
            self._next_send_s = now_s + (
                REPEAT_EMERGENCY_S if self._emergency else REPEAT_REQUEST_S
            )
            self._answer_by_s = min(self._answer_by_s, now_s + ANSWER_WITHIN_S)
            return modem_line(FrontPacket(dialled, self._emergency))
        return b""

    def _dial(self, dialled: int) -> None:
        self._dialled, self._rear = dialled, None
        self._heard_s = self._confirmed_s = self._now_s
        self._next_check_s = self._next_send_s = 0.0
        if dialled != self._armed_to:
            self._armed_to, self._arming, self._emergency = None, False, False

    def _hear(self, packet: RearPacket) -> None:
        self._lapses += packet == self._rear and self._now_s == self._heard_s
        self._rear, self._heard_s = packet, self._now_s
        if packet.arming and self._armed_to is None:
            self._arm_by_s = self._now_s + ARM_WITHIN_S
        if packet.confirmation:
            self._confirmed_s, self._answer_by_s = self._now_s, inf
            self._next_check_s = self._now_s + self._rules.eot_link_check_s
            if self._arming:
                self._armed_to, self._arming = self._dialled, False
            self._emergency = False

    def _status(self) -> Status:
        if self._armed_to is None:
            return "arm_now" if self._now_s < self._arm_by_s else "disarmed"
        if self._disarming:
            return "disarm_now"
        if self._now_s - self._confirmed_s > self._rules.eot_link_lost_s:
            return "frnocom"
        if (rear := self.rear) is None:
            return "rfnocom" if self._now_s - self._heard_s >= READING_STALE_S else "armed"
        if not rear.valve_good:
            return "valvfail"
        if rear.battery == "very_low":
            return "dead_bat"
        return "repl_bat" if rear.battery == "low" else "armed"

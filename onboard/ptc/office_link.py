"""The train's side of its talk with the office. Nothing is believed until it is proved fresh."""

from collections.abc import Callable, Sequence

from firmware_bridge.office_messages import (
    Bulletins,
    ConsistReport,
    Envelope,
    LogOn,
    Report,
    Status,
    TrackData,
)
from firmware_bridge.office_seal import Rejected, office_topic, report_topic, seal, unseal
from onboard.events import Log

REPORT_EVERY_S = 2.0
STALE_AFTER_S = 10.0
_MOST_REJECTIONS_LOGGED = 10  # between two reports


class OfficeLink:
    def __init__(self, key: bytes, locomotive: str, session: str, log: Log) -> None:
        self._key, self._session, self._log = key, session, log
        self._up, self._down = report_topic(locomotive), office_topic(locomotive)
        self._now_s = self._report_due_s = self._status_s = 0.0
        self._sent = self._rejections = self.errors = 0
        self._newest = (-1.0, -1)
        self.last_status: Status | None = None
        self.status: Status | None = None  # the same, unless it is stale
        self.consist: ConsistReport | None = None
        self.bulletins: Bulletins | None = None
        self.log_on: LogOn | None = None
        self.track_data: TrackData | None = None

    @property
    def wake_s(self) -> float:
        """When a report is next due, or the status may go stale."""
        return min(self._report_due_s, self._status_s + STALE_AFTER_S - 0.1)

    def report_now(self) -> None:
        self._report_due_s = 0.0

    def receive(self, now_s: float, payloads: Sequence[bytes]) -> bool:
        """Returns whether anything that governs the train has changed."""
        self._now_s = now_s
        if not payloads:
            if now_s - self._status_s > STALE_AFTER_S:
                self.status = None
            return False
        before = self.last_status, self.bulletins
        for payload in payloads:
            try:
                self._take(self._verified(payload))
            except Rejected as reason:
                self._rejections, self.errors = self._rejections + 1, self.errors + 1
                if self._rejections <= _MOST_REJECTIONS_LOGGED:
                    self._log.add("message_rejected", f"Office message rejected: {reason}")
        self.status = self.last_status if now_s - self._status_s <= STALE_AFTER_S else None
        return before[1] is not self.bulletins or _differs(before[0], self.last_status)

    def send(self, report: Callable[[], Report]) -> list[bytes]:
        if self._now_s < self._report_due_s:
            return []
        self._report_due_s, self._rejections = self._now_s + REPORT_EVERY_S, 0
        self._sent += 1
        envelope = Envelope(
            session=self._session, sequence=self._sent, clock_s=self._now_s, body=report()
        )
        return [seal(self._key, self._up, envelope)]

    def _verified(self, payload: bytes) -> Envelope:
        envelope = unseal(self._key, self._down, payload)
        if envelope.session != self._session:
            raise Rejected("session is not this train's: replayed from another run")
        if not 0 <= self._now_s - envelope.clock_s <= STALE_AFTER_S:
            raise Rejected(f"clock_s is {envelope.clock_s:g} at {self._now_s:g}: stale, or ahead")
        # The clock comes first, so that an office that restarts may count from zero again.
        if (envelope.clock_s, envelope.sequence) <= self._newest:
            raise Rejected("clock_s and sequence do not go up: replayed or out of order")
        self.errors += self._newest[1] >= 0 and envelope.sequence > self._newest[1] + 1
        self._newest = envelope.clock_s, envelope.sequence
        return envelope

    def _take(self, envelope: Envelope) -> None:
        match body := envelope.body:
            case Status():
                self.last_status, self._status_s = body, envelope.clock_s
            case ConsistReport():
                self.consist = body
            case Bulletins():
                self.bulletins = body
            case LogOn():
                self.log_on = body
            case TrackData():
                self.track_data = body
            case Report():
                raise Rejected("malformed: body.kind: only a train sends a report")


def _differs(old: Status | None, new: Status | None) -> bool:
    if old is new or old is None or new is None:
        return old is not new
    was = old.signals, old.aspects, old.switches, old.authority
    return was != (new.signals, new.aspects, new.switches, new.authority)

"""The view of an onboard that is outside: its own messages, over what the bus shows anyway."""

from collections import defaultdict
from collections.abc import Iterable
from copy import copy

from msgspec.structs import replace

from firmware_bridge.frames import (
    DEVICE_OF,
    FRAMES,
    BrakeStatus,
    LocomotiveStatus,
    RemoteStatus,
    StandControls,
    StandSwitches,
)
from hal.can_node import CanInbox
from hal.ports import RawFrame, StreamPort
from onboard.events import Event, Log
from onboard.track.database import TrackDatabase
from onboard.view import Bus, CabView
from onboard.view_message import KEYS, BadView, decode_view

STALE_AFTER_S = 1.0
_NOT_ON_THE_BUS = KEYS - {"now_s", "stand", "switches", "air", "locomotive", "remote", "bus"}


class OutsideView:
    """Times are the train's, since the onboard's clock starts again whenever the onboard does."""

    def __init__(self, port: StreamPort | None, log: Log, *databases: TrackDatabase) -> None:
        """The first database stands for any that a message does not name."""
        self._port, self._clock, self._database = port, log, databases[0]
        self._stranger = copy(databases[0])  # stands for track data that we do not have
        self._databases = defaultdict[str, TrackDatabase](lambda: self._stranger)
        self._databases |= {each.territory.version: each for each in databases}
        self._inbox = CanInbox(*(kind for kind in FRAMES if kind.ID in DEVICE_OF))
        self._log = Log()
        self._shown: CabView | None = None
        self._shown_s = self._its_clock_s = 0.0
        self._event_count = 0
        self._refusal = ""
        self._told_blank = self._in_penalty = False

    def news(self) -> list[Event]:
        return self._log.take()

    def view(self) -> CabView:
        now_s, blank = self._clock.now_s, self._blank()
        if (shown := self._shown) is None or now_s - self._shown_s > STALE_AFTER_S:
            return blank
        said = {key: getattr(shown, key) for key in (KEYS - shown.unsaid) & _NOT_ON_THE_BUS}
        said |= {"events": self._log.recent, "event_count": self._log.count}
        return replace(blank, **said, database=shown.database, unsaid=shown.unsaid)

    def hear(self, now_s: float, frames: Iterable[RawFrame]) -> None:
        self._inbox.take(now_s, frames)
        self._log.now_s = now_s
        for payload in self._port.receive() if self._port else ():
            try:
                self._take(now_s, decode_view(payload, self._blank(), self._databases))
            except BadView as refusal:
                if str(refusal) != self._refusal:
                    self._refusal = str(refusal)
                    self._log.add("view_rejected", f"The onboard's view was rejected: {refusal}")
        if now_s - self._shown_s > STALE_AFTER_S and not self._told_blank:
            self._shown, self._told_blank = None, True
            why = "" if self._port else ", since the rig has no mqtt"
            self._log.add("view_lost", f"No view from the onboard{why}")
        self._tell_applications()

    def _tell_applications(self) -> None:
        """What an onboard that sends no events has done, the valve still shows."""
        air = self._inbox.latest(BrakeStatus) or BrakeStatus()
        if air.penalty and not self._in_penalty and not (self._shown and self._shown.events):
            cause = "the brake valve lost the onboard" if air.watchdog else "asked by the onboard"
            self._log.add("penalty", f"Penalty brake: {cause}")
        self._in_penalty = air.penalty

    def _take(self, now_s: float, view: CabView) -> None:
        if (
            view.database is self._stranger
            and (self._shown and self._shown.database) is not self._stranger
        ):
            self._log.add("wrong_territory", "The onboard's track data is not of this territory")
        if view.event_count < self._event_count or view.now_s < self._its_clock_s:
            self._event_count = 0  # it has started again
        if (fresh := view.event_count - self._event_count) > 0:
            for event in view.events[-fresh:]:
                self._log.add(event.kind, event.text)
        self._event_count, self._its_clock_s = view.event_count, view.now_s
        self._shown, self._shown_s, self._told_blank = view, now_s, False

    def _blank(self) -> CabView:
        inbox = self._inbox
        return CabView(
            database=self._database,
            now_s=self._clock.now_s,
            stand=inbox.latest(StandControls) or StandControls(),
            switches=inbox.latest(StandSwitches) or StandSwitches(),
            air=inbox.fresh(BrakeStatus),
            locomotive=inbox.fresh(LocomotiveStatus),
            remote=inbox.fresh(RemoteStatus),
            bus=Bus(tuple(inbox.everything), inbox.lost_kinds),
            unsaid=_NOT_ON_THE_BUS,
        )

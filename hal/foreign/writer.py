"""Writes a foreign device's own messages from the frames that it would hear of ours."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from firmware_bridge.frame import Frame
from hal.can_node import CanInbox
from hal.foreign.conversion import Refused
from hal.foreign.dbc_file import DbcMessage
from hal.foreign.dbc_signal import DbcSignal
from hal.foreign.mapping import ForeignDevice, Tie
from hal.foreign.our_signals import FRAMES_OF
from hal.ports import RawFrame


@dataclass
class _Page:
    """A message; or, if it is multiplexed, one of its forms."""

    frame_id: int
    blank: bytes
    ties: list[Tie]
    paced_by: type[Frame]
    sent: int = 0


class Writer:
    """A message that carries a command goes only when the command does: it is the heartbeat."""

    def __init__(self, device: ForeignDevice, refuse: Callable[[str], None]) -> None:
        ties, kinds, self._refuse = device.ties["to"], FRAMES_OF[device.name]["to"], refuse
        self.inbox = CanInbox(*(k for k in kinds if any(tie.ours.frame is k for tie in ties)))
        self._pages: list[_Page] = []
        for message in dict.fromkeys(tie.message for tie in ties if tie.message):
            own = [(tie, tie.signal) for tie in ties if tie.message is message and tie.signal]
            selected = [signal for _, signal in own if signal.selector] or [own[0][1]]
            for blank in dict.fromkeys(_blank(message, signal) for signal in selected):
                held = [tie for tie, signal in own if signal.is_in(blank)]
                first = min((tie.ours.frame for tie in held), key=kinds.index)
                self._pages.append(_Page(message.frame_id, blank, held, first))

    def take(self, now_s: float, frame: RawFrame) -> Iterator[RawFrame]:
        for ours in self.inbox.take(now_s, [frame]):
            for page in self._pages:
                if page.paced_by is type(ours) and (data := self._filled(page)) is not None:
                    page.sent += 1
                    yield page.frame_id, data

    def _filled(self, page: _Page) -> bytes | None:
        data = page.blank
        for tie in page.ties:
            assert tie.signal is not None
            if (frame := self.inbox.fresh(tie.ours.frame)) is None:
                return None
            if tie.ours.kind == "counter":
                data = tie.signal.with_raw(data, page.sent)
                continue
            try:
                value = tie.conversion.outward(getattr(frame, tie.ours.name))
                data = tie.signal.written(data, value)
            except Refused as error:
                self._refuse(f"{tie.theirs} {error}, so its message is not sent")
                return None
        return data


def _blank(message: DbcMessage, signal: DbcSignal) -> bytes:
    """The form of the message that holds the signal, with the DBC's start values."""
    data, selectors = bytes(message.size), []
    while (selector := signal.selector) and signal.pages:
        data, signal = selector.with_raw(data, signal.pages[0]), selector
        selectors.append(selector)
    for each in message.signals.values():
        if each.initial and each not in selectors and each.fits(message.size) and each.is_in(data):
            data = each.with_raw(data, each.initial)
    return data

"""Keeps what a foreign device last said, as values of ours."""

from collections import deque
from collections.abc import Mapping
from math import inf

from firmware_bridge.frame import Frame
from hal.device_link import Value
from hal.foreign.conversion import Refused
from hal.foreign.mapping import ForeignDevice, Tie
from hal.ports import RawFrame

SILENT_AFTER_PERIODS = 3
_SHORTEST_PERIOD_S = 0.1  # a quicker message gets as long, for the computer's own delays
_MOST_PRESSES = 32


class Listener:
    def __init__(self, device: ForeignDevice) -> None:
        self.ties = device.ties["from"]
        self.values: dict[type[Frame], dict[str, Value]] = {}
        self.pressed: deque[str] = deque(maxlen=_MOST_PRESSES)
        self._last: dict[int, Value] = {}  # by the tie's place
        self._heard_s = [-inf] * len(self.ties)
        self._lasts_s = [
            SILENT_AFTER_PERIODS * max(tie.period_s, _SHORTEST_PERIOD_S) for tie in self.ties
        ]

    def fields_of(self, frame: RawFrame) -> dict[str, Value]:
        """Those that it carries and we want. Raises Refused."""
        (frame_id, data), fields = frame, dict[str, Value]()
        for _, name, _, _, message, signal in self.ties:
            if message and signal and message.frame_id == frame_id:
                if len(data) < message.size:
                    cause = f"has {len(data)} bytes, and its DBC gives it {message.size}"
                    raise Refused(f"{message} {cause}")
                if signal.is_in(data[: message.size]):
                    fields[name] = signal.read(data[: message.size])
        return fields

    def take(self, at_s: float, fields: Mapping[str, Value]) -> None:
        """Raises Refused, and then takes none of them."""
        read: dict[int, Value] = {}
        for place, tie in enumerate(self.ties):
            if tie.theirs in fields:
                try:
                    read[place] = tie.conversion.inward(fields[tie.theirs])
                except Refused as error:
                    raise Refused(f"{tie.theirs} {error}") from None
                if tie.ours.kind == "counter" and read[place] == self._last.get(place):
                    raise Refused(f"{tie.theirs} is not counting")
        changes = [(self.ties[n], self._last.get(n), value) for n, value in read.items()]
        for place, value in read.items():
            ours = self.ties[place].ours
            self._last[place], self._heard_s[place] = value, at_s
            if ours.kind not in ("button", "counter"):
                self.values.setdefault(ours.frame, {})[ours.name] = value
        for tie, was, value in changes:
            if was not in (None, value) and (button := self._pressed_by(tie, value)):
                self.pressed.append(button)

    def silent(self, now_s: float) -> list[Tie]:
        times = zip(self.ties, self._heard_s, self._lasts_s, strict=True)
        return [tie for tie, heard_s, lasts_s in times if now_s - heard_s > lasts_s]

    def _pressed_by(self, tie: Tie, value: Value) -> str | None:
        ours, said = tie.ours, self.values.get(tie.ours.frame, {})
        if ours.kind == "button":
            return ours.name if value else None
        if ours.name == "presses":
            let_go = tie.signal is not None and tie.signal.bits == 1 and not value
            return None if let_go else str(said.get("button", "alerter"))
        counted = any(each.ours.name == "presses" for each in self.ties)
        return str(value) if ours.name == "button" and not counted else None

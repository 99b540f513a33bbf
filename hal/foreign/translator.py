"""Stands between one foreign device and our frames. It does no I/O, and reads no clock."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from math import inf

from hal.device_link import Value
from hal.foreign.conversion import Refused
from hal.foreign.listener import Listener
from hal.foreign.mapping import ForeignDevice, measured_pressure
from hal.foreign.our_signals import FRAMES_OF
from hal.foreign.speaker import Speaker
from hal.foreign.valve_witness import ValveWitness
from hal.foreign.writer import Writer
from hal.ports import RawFrame, Stamped

_RETELL_S = 10.0
_TOLD_SILENT_AFTER_S = 0.5  # as long as the onboard waits for a frame of ours


class Translator:
    def __init__(self, device: ForeignDevice) -> None:
        self.device, self.listener = device, Listener(device)
        self.speaker, self.writer = Speaker(device, self.listener), Writer(device, self._withhold)
        has_air = device.name == "brake_valve" and measured_pressure(device)
        self.witness = ValveWitness(device, self.listener) if has_air else None
        self.sends = {kind.ID: kind for kind in FRAMES_OF[device.name]["from"]}
        self.reads = {tie.message.frame_id for tie in self.listener.ties if tie.message}
        self.press_alerter: Callable[[], None] = lambda: None
        self.heard = self.errors = 0
        self.refusal = self.unsent = ""  # why, for the latest message each way
        self._untold, self._news = "", list(device.warnings)
        self._told_s = self._taken_s = self._whole_s = -inf
        self._told_silent = False

    def hear_frame(self, at_s: float, frame: RawFrame) -> list[Stamped]:
        try:
            fields = self.listener.fields_of(frame)
        except Refused as error:
            self._refuse(str(error))
            return []
        return self.hear(at_s, fields)

    def hear(self, at_s: float, fields: Mapping[str, Value] | str) -> list[Stamped]:
        """Takes a message's fields, or why a port's bytes made none. Returns our frames."""
        if isinstance(fields, str):  # a banner or noise, which its port counts as garbled
            self.errors, self.refusal = self.errors + 1, fields
            return []
        try:
            self.listener.take(at_s, fields)
        except Refused as error:
            self._refuse(str(error))
            return []
        self.heard, self._taken_s = self.heard + 1, at_s
        while self.listener.pressed:
            button = self.listener.pressed.popleft()
            if button == "alerter" and self.device.name != "alerter":
                self.press_alerter()
            elif button != "none":
                self.speaker.press(button)
        return self.speaker.speak(at_s, fields)

    def hear_stand_in(self, frame: RawFrame) -> None:
        with suppress(ValueError):
            kind = self.sends[frame[0]]
            self.speaker.stand_in_says(kind.unpack(int.from_bytes(frame[1], "little")))

    def unheard(self, now_s: float) -> list[str]:
        """The messages that it must send, and has not of late."""
        silent = self.listener.silent(now_s)
        return list(dict.fromkeys(str(tie.message or tie.theirs) for tie in silent))

    def news(self, now_s: float) -> Iterator[str]:
        # Judged when it last spoke, since a silence of everything may be Headend's own deafness.
        if not (unheard := self.unheard(self._taken_s)):
            self._whole_s, self._told_silent = self._taken_s, False
        elif not self._told_silent and _TOLD_SILENT_AFTER_S < self._taken_s - self._whole_s < inf:
            self._news.append(f"{', '.join(unheard)} has stopped, so the device counts as silent")
            self._told_silent = True
        if self._untold and now_s >= self._told_s + _RETELL_S:
            self._news.append(self._untold)
            self._untold, self._told_s = "", now_s
        self._news += self.witness.look(now_s) if self.witness else ()
        while self._news:
            yield f"{self.device.name.replace('_', ' ').capitalize()}: {self._news.pop(0)}"

    def _withhold(self, why: str) -> None:
        self.unsent = self._untold = why

    def _refuse(self, why: str) -> None:
        self.errors += 1
        self.refusal = self._untold = why

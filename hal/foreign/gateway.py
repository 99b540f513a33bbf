"""Translates for all of a rig's foreign devices, and says which frames may go on the bus."""

from collections.abc import Callable, Iterable, Sequence
from math import inf

from firmware_bridge.frames import PlantTraction, PlantValve
from hal.foreign.mapping import ForeignDevice
from hal.foreign.translator import Translator
from hal.ports import Part, RawFrame, Stamped

# A device may have its own messages, and still work the train with these frames of ours.
_OUTLETS = PlantValve.ID, PlantTraction.ID
_OUTLET_LASTS_S = 0.5


class Gateway:
    def __init__(self, devices: Sequence[ForeignDevice]) -> None:
        self.translators: dict[Part, Translator] = {each.name: Translator(each) for each in devices}
        every = self.translators.values()
        # Ours with one of these identifiers stays off the bus.
        self.theirs = {m.frame_id for each in devices if each.dbc for m in each.dbc.messages}
        self._spoken_by = {frame_id: each for each in every for frame_id in each.sends}
        self.outlets = self._spoken_by.keys() & _OUTLETS
        self._outlet_heard_s = dict.fromkeys(self.outlets, -inf)
        self.wanted = {
            *self.outlets,
            *self.theirs,
            *(i for each in every for i in (*each.reads, *each.writer.inbox.frame_ids)),
        }
        # Each is given the devices' own frames, and whether they were heard or sent.
        self.taps: list[Callable[[Stamped, bool], None]] = []

    @property
    def contradictions(self) -> list[str]:
        """What a valve with real air has measured that no verdict may pass over."""
        witnesses = (each.witness for each in self.translators.values() if each.witness)
        return [text for each in witnesses for text in each.contradictions]

    def share(self, press_alerter: Callable[[], None]) -> None:
        """Stand-ins will run too, and give each signal that their device leaves out."""
        for each in self.translators.values():
            each.speaker.needs_stand_in, each.press_alerter = True, press_alerter

    def from_inside(self, frames: Iterable[Stamped]) -> list[Stamped]:
        """Keeps what the foreign devices' stand-ins say, and returns the rest."""
        rest = []
        for frame in frames:
            if translator := self._spoken_by.get(frame[0]):
                translator.hear_stand_in(frame)
            else:
                rest.append(frame)
        return rest

    def from_the_bus(self, frames: Iterable[Stamped]) -> tuple[list[Stamped], list[Stamped]]:
        """Those that are ours already; and the translation of the others."""
        native, translated = [], []
        for frame in frames:
            if frame[0] in self.theirs:
                for tap in self.taps:
                    tap(frame, True)
                for each in self.translators.values():
                    if frame[0] in each.reads:
                        translated += each.hear_frame(frame.at_s, frame)
                continue
            native.append(frame)
            if frame[0] in self.outlets:
                self._outlet_heard_s[frame[0]] = frame.at_s
        return native, self._not_said_already(translated)

    def due(self, now_s: float) -> list[Stamped]:
        every = self.translators.values()
        return self._not_said_already(f for each in every for f in each.speaker.speak(now_s))

    def for_devices(self, frames: Iterable[Stamped]) -> list[RawFrame]:
        """Their own messages that these frames of ours call for."""
        messages: list[RawFrame] = []
        for frame in frames:
            for each in self.translators.values():
                if each.witness:
                    each.witness.inbox.take(frame.at_s, [frame])
                for message in each.writer.take(frame.at_s, frame):
                    messages.append(message)
                    for tap in self.taps:
                        tap(Stamped(message, frame.at_s), False)
        return messages

    def news(self, now_s: float) -> list[str]:
        return [text for each in self.translators.values() for text in each.news(now_s)]

    def _not_said_already(self, frames: Iterable[Stamped]) -> list[Stamped]:
        heard_s = self._outlet_heard_s
        return [f for f in frames if f.at_s - heard_s.get(f[0], -inf) > _OUTLET_LASTS_S]

"""Speaks our frames for a foreign device, for as long as all of its messages are heard."""

from collections import deque
from collections.abc import Collection
from copy import copy
from dataclasses import dataclass
from math import inf
from typing import Any

from firmware_bridge.frame import COUNTER_MODULUS, FRAME_BYTES, Frame, seal
from firmware_bridge.frames import (
    AlerterStatus,
    BrakeStatus,
    PlantValve,
    StandControls,
    StandSwitches,
)
from hal.foreign.listener import Listener
from hal.foreign.mapping import ForeignDevice
from hal.foreign.our_signals import FRAMES_OF, STAND_BUTTONS
from hal.foreign.valve_outlet import CHARGED_PSI, ValveOutlet
from hal.ports import Stamped

_RELEASED_BELOW_PSI = 1.0
_CAN_GAP_S, _PORT_GAP_S = 0.004, 0.02  # a sketch with no delay must not flood the bus
_EARLY_S = 0.01
_MOST_PRESSES = 32


@dataclass
class _Voice:
    left_out: Any  # the frame, for the signals that the device does not have
    paced_by: str | None  # the signal at whose every arrival it is sent
    repeats: bool  # the device is slower than this frame must be
    stood_in: bool = False
    word: int = -1
    said_s: float = -inf
    counter: int = 0


class Speaker:
    """A frame goes out when the device's message comes in, so its timing is the device's own."""

    def __init__(self, device: ForeignDevice, listener: Listener) -> None:
        self._listener, self._voices = listener, dict[type[Frame], _Voice]()
        for kind in FRAMES_OF[device.name]["from"]:
            ties = [tie for tie in listener.ties if tie.ours.frame is kind]
            quickest = min(ties or listener.ties, key=lambda tie: tie.period_s)
            repeats = quickest.period_s > kind.PERIOD_S or not ties
            idle = StandSwitches(regulating_psi=90) if kind is StandSwitches else kind()
            self._voices[kind] = _Voice(idle, quickest.theirs if ties else None, repeats)
        self._outlet = ValveOutlet(device) if device.name == "brake_valve" else None
        if self._outlet and not self._voices[PlantValve].paced_by:
            status = self._voices[BrakeStatus]
            self._voices[PlantValve] = _Voice(PlantValve(), status.paced_by, status.repeats)
        self._gap_s = _CAN_GAP_S if device.dbc else _PORT_GAP_S
        self._has_keys = device.name in ("control_stand", "alerter")
        self._buttons: deque[str] = deque(maxlen=_MOST_PRESSES)
        self._button, self._presses = "none", 0
        self.needs_stand_in = False

    def press(self, button: str) -> None:
        self._buttons.append(button)

    def stand_in_says(self, frame: Frame) -> None:
        voice = self._voices[type(frame)]
        if isinstance(frame, StandSwitches | AlerterStatus):
            if voice.stood_in and frame.presses != voice.left_out.presses:
                self.press(getattr(frame, "button", "alerter"))
        voice.left_out, voice.stood_in = frame, True

    def speak(self, now_s: float, arrived: Collection[str] = ()) -> list[Stamped]:
        """`arrived` names the device's signals that came just now."""
        if self._listener.silent(now_s):
            self._buttons.clear()  # a press must not take effect long after it was made
            return []
        said = []
        for kind, voice in self._voices.items():
            since_s = now_s - voice.said_s
            due = voice.paced_by in arrived and since_s >= self._gap_s
            due |= voice.repeats and since_s >= kind.PERIOD_S - _EARLY_S
            may_change = bool(arrived) or self._has_keys or not voice.paced_by
            if self.needs_stand_in > voice.stood_in or not (due or may_change):
                continue
            if self._gap_s == _PORT_GAP_S and 0 <= since_s < _PORT_GAP_S:
                continue
            if (word := self._frame(kind, now_s).pack()) != voice.word or due:
                data = word.to_bytes(FRAME_BYTES, "little")
                data = seal(kind.ID, word, voice.counter) if kind.SEALED else data
                said.append(Stamped((kind.ID, data), now_s))
                voice.word, voice.said_s = word, now_s
                voice.counter = (voice.counter + 1) % COUNTER_MODULUS
        return said

    def _frame(self, kind: type[Frame], now_s: float) -> Any:
        frame, given = copy(self._voices[kind].left_out), self._listener.values.get(kind, {})
        if isinstance(frame, BrakeStatus):  # only the valve itself can say that it did these
            frame.penalty = frame.watchdog = False
            vents = self._listener.values.get(PlantValve, {}).get("vent")
            frame.emergency &= bool(vents) or float(given.get("bp_psi", frame.bp_psi)) < CHARGED_PSI
        if isinstance(frame, PlantValve) and self._outlet:
            frame.cut_in |= not self._voices[kind].stood_in
            self._outlet.work(frame, self._frame(BrakeStatus, now_s), now_s)
        for name, value in given.items():
            setattr(frame, name, value)
        if isinstance(frame, StandControls):
            _settle_handles(frame, given)
        if isinstance(frame, StandSwitches | AlerterStatus):
            self._count_a_press(frame)
        return frame

    def _count_a_press(self, frame: Any) -> None:
        if self._buttons:
            self._button = self._buttons.popleft()
            self._presses = (self._presses + 1) % COUNTER_MODULUS
        frame.presses = self._presses
        if isinstance(frame, StandSwitches):
            frame.button = self._button if self._button in STAND_BUTTONS else "none"  # type: ignore[assignment]


def _settle_handles(stand: Any, given: Collection[str]) -> None:
    by_reduction = "reduction_psi" in given and "automatic" not in given
    if not isinstance(stand.automatic, str):
        stand.reduction_psi, by_reduction = stand.automatic, True
    if by_reduction:
        stand.automatic = "release" if stand.reduction_psi < _RELEASED_BELOW_PSI else "service_zone"
    elif (
        stand.automatic == "service_zone" and "automatic" in given and "reduction_psi" not in given
    ):
        stand.automatic = "full_service"  # it does not say how much
    for power, brake in ("throttle", "dynamic"), ("remote_throttle", "remote_dynamic"):
        if getattr(stand, brake):  # they are interlocked, and the brake is the safer
            setattr(stand, power, 0)

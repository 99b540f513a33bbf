"""A CAN hub joined to a python-can bus."""

from contextlib import suppress
from typing import Any

import can

from hal.live.reopening import Reopening
from hal.memory import CanHub
from hal.rig import CanLink

_MOST_FRAMES_AT_ONCE = 500  # a flooded bus must not starve the control cycle


class BusHub(CanHub):
    def __init__(self, link: CanLink) -> None:
        super().__init__()
        options: dict[str, Any] = {"bitrate": link.bitrate, **link.options}
        self.link = Reopening(
            f"the CAN bus {link.interface} {link.channel}",
            lambda: can.Bus(link.channel, link.interface, ignore_config=True, **options),
            lambda bus: bus.shutdown(),
        )

    def send(self, frame_id: int, data: bytes) -> None:
        super().send(frame_id, data)
        if (bus := self.link.handle) is not None:
            message = can.Message(arbitration_id=frame_id, data=data, is_extended_id=False)
            # A full transmit queue loses one frame, not the port.
            with self.link.guarded(), suppress(can.CanTimeoutError):
                bus.send(message, timeout=0.01)

    def collect(self) -> None:
        if (bus := self.link.handle) is None:
            return
        with self.link.guarded():
            for _ in range(_MOST_FRAMES_AT_ONCE):
                if (message := bus.recv(timeout=0)) is None:
                    return
                other = message.is_error_frame or message.is_remote_frame or message.is_extended_id
                if message.is_rx and not other:
                    super().send(message.arbitration_id, bytes(message.data))

"""What every instrument of the cab is shown."""

from dataclasses import dataclass

from firmware_bridge.frames import StandControls
from onboard.view import CabView
from screens.cab.drawing import Drawing
from screens.cab.session import Words


@dataclass(frozen=True)
class Moment:
    view: CabView
    controls: StandControls  # the handles move under the hand even while time is paused
    words: Words

    @property
    def flash(self) -> bool:
        return self.view.now_s % 1 < 0.6


class Instrument(Drawing[Moment]):
    pass

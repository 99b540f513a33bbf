"""What every instrument of the cab is shown."""

from dataclasses import dataclass

from firmware_bridge.frames import StandControls
from hal.feel import Feel
from onboard.view import CabView
from screens.cab.drawing import Drawing
from screens.cab.session import Words


@dataclass(frozen=True)
class Moment:
    view: CabView
    controls: StandControls  # the handles move under the hand even while time is paused
    words: Words
    feel: Feel | None = None
    counted_ft: float | None = None  # since the distance counter was reset, if it has been

    @property
    def flash(self) -> bool:
        return self.view.now_s % 1 < 0.6


class Instrument(Drawing[Moment]):
    def rows_wanted(self, moment: Moment, width: int) -> int:
        """For one whose words decide it: enough to show them all at once."""
        return 1

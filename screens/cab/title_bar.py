"""The top line: the scenario, the clock, and what this is not."""

from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment

NOTICE = "EMULATOR: NEVER FOR A REAL TRAIN"


class TitleBar(Instrument):
    def draw(self, canvas: Canvas, moment: Moment) -> None:
        canvas.centre(0, "", theme.UNLIT)
        x = canvas.put(0, 0, " HEADEND ", theme.LIT_INFO) + 1
        right = f" {NOTICE}  {moment.view.clock} "
        pace = f" {moment.words.pace} "
        room = canvas.width - x - len(right) - len(pace)
        title = " ".join(moment.words.title.split())
        canvas.put(
            x, 0, title if len(title) <= room else title[: max(room - 1, 0)] + "…", theme.UNLIT
        )
        x = canvas.put(x + room, 0, right, theme.UNLIT)
        canvas.put(
            x, 0, pace, theme.KEY if moment.words.pace == "×1" else theme.LIT_CAUTION, "pause"
        )

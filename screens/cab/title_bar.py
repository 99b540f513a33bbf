"""The top line: the scenario, the clock, and what this is not."""

from textwrap import wrap

from screens import theme
from screens.cab import turns
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment

NOTICE = "EMULATOR: NEVER FOR A REAL TRAIN"
_SHORT_NOTICE, _BADGE = "EMULATOR ONLY", " HEADEND "


class TitleBar(Instrument):
    def rows_wanted(self, moment: Moment, width: int) -> int:
        return 1 if len(_title(moment)) <= _room(moment, width, "", _SHORT_NOTICE) else 2

    def draw(self, canvas: Canvas, moment: Moment) -> None:
        title, pace = _title(moment), moment.words.pace
        forms = (_BADGE, NOTICE), ("", NOTICE), ("", _SHORT_NOTICE)
        fitting = (each for each in forms if len(title) <= _room(moment, canvas.width, *each))
        badge, notice = next(fitting, forms[0] if canvas.height > 1 else forms[-1])
        room = _room(moment, canvas.width, badge, notice)
        canvas.centre(0, "", theme.UNLIT)
        x = canvas.put(0, 0, badge, theme.LIT_INFO) + 1
        if len(title) <= room:
            canvas.put(x, 0, title, theme.UNLIT)
        elif canvas.height > 1:
            turns.write(canvas, [(title, theme.DIM)], moment.view.now_s, 1)
        else:
            parts = wrap(title, max(room - len(" (1/2)"), 1))
            shown, mark = turns.turn_of(len(parts), 1, moment.view.now_s)
            canvas.put(x, 0, " ".join([*parts[shown], mark]), theme.UNLIT)
        x = canvas.put(x + room, 0, f"  {notice}  {moment.view.clock} ", theme.UNLIT)
        canvas.put(x, 0, f" {pace} ", theme.KEY if pace == "×1" else theme.LIT_CAUTION, "pause")


def _title(moment: Moment) -> str:
    return " ".join(moment.words.title.split())


def _room(moment: Moment, width: int, badge: str, notice: str) -> int:
    return width - len(f"{badge}   {notice}  {moment.view.clock}  {moment.words.pace} ")

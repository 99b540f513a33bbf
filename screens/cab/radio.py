"""The last words on the radio, and the examiner's."""

from screens import theme
from screens.cab import turns
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment


class Radio(Instrument):
    def rows_wanted(self, moment: Moment, width: int) -> int:
        return len(turns.lines_of(_said(moment), width - 2))

    def draw(self, canvas: Canvas, moment: Moment) -> None:
        turns.write(canvas, _said(moment), moment.view.now_s)


def _said(moment: Moment) -> list[turns.Passage]:
    words = moment.words
    return [(words.radio and f"RADIO: {words.radio}", theme.CLEAR), (words.finding, theme.CAUTION)]

"""The accelerometer, the cars and the distance counter; and the slack, head end to the right."""

from collections.abc import Sequence

from hal.feel import Feel, Slack, greatest_by_part
from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment

_LOADED_KLB = 1.0  # under this a coupler is taken to be slack
_SCALES_KLB = (50, 100, 200, 400)
_HEAVY_KLB = 250.0
_APPLIED_PSI, _FULL_PSI = 5.0, 80.0
_RISES = "▁▂▃▄▅▆▇█"
_GRAPH_X = 8
_ONE_ROW_WIDTH = 78
_IDLE_WIDTH, _COUNTING_WIDTH = 49, 56  # to show the cars beside the counter


class TrainFeel(Instrument):
    def rows_wanted(self, moment: Moment, width: int) -> int:
        if moment.feel is None:
            return 0
        slack = moment.feel.slack
        return 1 if slack is None else 5 if slack.couplers_klb else 2

    def draw(self, canvas: Canvas, moment: Moment) -> None:
        if (feel := moment.feel) is None:
            return
        x = canvas.put(1, 0, "ACCEL ", theme.DIM)
        x = canvas.put(x, 0, f"{round(feel.mph_per_min, 1) + 0.0:+5.1f}", theme.BRIGHT)
        x = canvas.put(x, 0, " mph/min", theme.DIM)
        x += 2
        if canvas.width >= (_IDLE_WIDTH if moment.counted_ft is None else _COUNTING_WIDTH):
            x = canvas.put(x, 0, f"{feel.cars} car{'s' * (feel.cars != 1)}", theme.PLAIN) + 2
        x = _counter(canvas, x, feel, moment.counted_ft)
        if (slack := feel.slack) is None:
            return
        if canvas.height > 1:
            _figures(canvas, 1, slack)
            _graphs(canvas, slack)
        elif canvas.width >= _ONE_ROW_WIDTH:
            words = f"{slack_word(slack)} {max(slack.draft_klb, slack.buff_klb):.0f} klb"
            x = canvas.put(max(x, 48) + 1, 0, words.ljust(18))
            _forces(canvas, x, 0, 1, slack.couplers_klb)


def slack_word(slack: Slack) -> str:
    stretched, bunched = slack.draft_klb >= _LOADED_KLB, slack.buff_klb >= _LOADED_KLB
    return (("SLACK", "BUNCHED"), ("STRETCHED", "MIXED"))[stretched][bunched]


def _counter(canvas: Canvas, x: int, feel: Feel, counted_ft: float | None) -> int:
    if counted_ft is None:
        return canvas.put(x, 0, "COUNTER: press 0", theme.DIM, "reset_counter")
    x = canvas.put(x, 0, f"{counted_ft:,.0f} ft ", theme.BRIGHT, "reset_counter")
    if counted_ft >= feel.length_ft:
        return canvas.put(x, 0, "TRAIN CLEAR", theme.LIT_CLEAR, "reset_counter")
    return canvas.put(x, 0, f"of {feel.length_ft:,.0f}", theme.DIM, "reset_counter")


def _figures(canvas: Canvas, y: int, slack: Slack) -> None:
    x = canvas.put(1, y, slack_word(slack).ljust(11), theme.BRIGHT)
    x = canvas.put(x, y, f"draft {slack.draft_klb:3.0f}  ", theme.INFO)
    x = canvas.put(x, y, f"buff {slack.buff_klb:3.0f} ", theme.EFFORT)
    x = canvas.put(x, y, "klb ", theme.DIM)
    if canvas.height == 2:
        _forces(canvas, x, y, 1, slack.couplers_klb)


def _graphs(canvas: Canvas, slack: Slack) -> None:
    if not slack.couplers_klb or canvas.height < 3:
        return
    rows = min(canvas.height - 2, 2)
    for y, name in enumerate(("DRAFT", "BUFF") if rows > 1 else ("FORCE",), 2):
        canvas.put(1, y, name, theme.DIM)
    _forces(canvas, _GRAPH_X, 2, rows, slack.couplers_klb)
    if canvas.height > 4 and slack.cylinders_psi:
        canvas.put(1, 4, "BRAKES", theme.DIM)
        for x, psi in enumerate(_along(slack.cylinders_psi, canvas.width - _GRAPH_X - 2), _GRAPH_X):
            mark = (_rise(psi / _FULL_PSI), theme.STOP) if psi >= _APPLIED_PSI else None
            canvas.put(x, 4, *mark or ("·", theme.FAINT))


def _forces(canvas: Canvas, left: int, y: int, rows: int, couplers_klb: Sequence[float]) -> None:
    """Draft stands and buff hangs, so that neither needs its colour."""
    if not couplers_klb:
        return
    most_klb = max(map(abs, couplers_klb))
    scale_klb = next((each for each in _SCALES_KLB if each >= most_klb), most_klb)
    for x, klb in enumerate(_along(couplers_klb, canvas.width - left - 2), left):
        style = theme.STOP if abs(klb) >= _HEAVY_KLB else theme.INFO if klb > 0 else theme.EFFORT
        if klb >= _LOADED_KLB:
            canvas.put(x, y, _rise(klb / scale_klb), style)
        else:
            canvas.put(x, y, "·", theme.FAINT)
        if klb <= -_LOADED_KLB:
            hanging = "▔▀█" if rows > 1 else "▔▀▀"
            canvas.put(x, y + rows - 1, hanging[round(2 * -klb / scale_klb)], style)
    canvas.put(canvas.width - 2, y, "▶", theme.BRIGHT)


def _rise(share: float) -> str:
    return _RISES[min(int(share * len(_RISES)), len(_RISES) - 1)]


def _along(values: Sequence[float], columns: int) -> list[float]:
    return greatest_by_part(values, columns)[::-1]  # the rear is at the left

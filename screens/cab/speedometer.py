"""Speed against the limit, PTC's state, the grade and the next target."""

from textwrap import wrap

from rich.style import Style

from onboard.ptc.states import State
from onboard.units import FT_PER_MILE
from onboard.view import CabView
from screens import theme
from screens.cab import turns
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment

_STATE_STYLES = {
    State.ACTIVE: theme.LIT_CLEAR,
    State.RESTRICTED: theme.LIT_CAUTION,
    State.FAILED: theme.LIT_STOP,
}
_SCALE_X = 17
_FINE_TOP_MPH, _COUPLING_MPH = 16, 4  # the scale while the conductor directs, and the mark on it
_DIGIT_ROWS = (
    "█▀█ ▄█  ▀▀█ ▀▀█ █ █ █▀▀ █▀▀ ▀▀█ █▀█ █▀█",
    "█ █  █  █▀▀  ▀█ ▀▀█ ▀▀█ █▀█   █ █▀█ ▀▀█",
    "▀▀▀ ▀▀▀ ▀▀▀ ▀▀▀   ▀ ▀▀▀ ▀▀▀   ▀ ▀▀▀ ▀▀▀",
)


def distance_text(feet: float) -> str:
    return f"{max(feet, 0):,.0f} ft" if feet < FT_PER_MILE else f"{feet / FT_PER_MILE:.1f} mi"


class Speedometer(Instrument):
    def draw(self, canvas: Canvas, moment: Moment) -> None:
        view, (limit_mph, limit) = moment.view, _limit(moment)
        over = limit_mph is not None and round(view.speed_mph) > limit_mph
        fine = moment.words.call is not None and view.speed_mph < _FINE_TOP_MPH
        _digits(canvas, view, theme.STOP if over else theme.BRIGHT, fine)
        _status(canvas, view, limit, _grade(moment))
        _scale(canvas, view, limit_mph, theme.STOP if over else theme.CLEAR, fine)
        _target(canvas, view)


def _limit(moment: Moment) -> tuple[float | None, str]:
    """PTC's; and without it the timetable's, which a crew carries."""
    if limit := moment.view.limit:
        words = "RST SPD" if limit.kind == "restricted" else f"{limit.mph:g}"
        return limit.mph, f"MAX SPEED {words}"
    if moment.feel is None:
        return None, "MAX SPEED ---"
    chart = moment.feel.chart
    words = "RST SPD" if chart.restricted else f"{chart.limit_mph:g}"
    return chart.limit_mph, f"TIMETABLE {words}"


def _grade(moment: Moment) -> str:
    if ahead := moment.view.ahead:
        percent = ahead.outlook.sign * moment.view.database.profile.grade_at(ahead.lead_mp)
    elif moment.feel:
        percent = moment.feel.chart.grade_percent
    else:
        return "GRADE ---"
    return f"GRADE {percent:+.2f}%" if round(percent, 2) else "GRADE LEVEL"


def _digits(canvas: Canvas, view: CabView, style: Style, fine: bool) -> None:
    canvas.put(12, 1, "MPH", theme.DIM)
    if not view.speed_valid:  # CSX PTC item 18
        canvas.put(8, 1, "***", theme.CAUTION)
        return
    canvas.put(12, 0, f"{view.speed_mph:.1f}"[:4].rstrip("."), style if fine else theme.DIM)
    for place, digit in enumerate(reversed(f"{view.speed_mph:.0f}")):
        for y, glyphs in enumerate(_DIGIT_ROWS):
            canvas.put(8 - 4 * place, y, glyphs[4 * int(digit) :][:3], style)


def _status(canvas: Canvas, view: CabView, limit: str, grade: str) -> None:
    state = "NO VIEW" if "state" in view.unsaid else view.state.replace("_", " ").upper()
    x = canvas.put(_SCALE_X, 0, f" {state} ", _STATE_STYLES.get(view.state, theme.LIT_PLAIN)) + 1
    if view.depart_flag:  # item 8
        x = canvas.put(x, 0, " DEPART ", theme.LIT_CAUTION) + 1
    x = canvas.put(x, 0, limit, theme.BRIGHT)
    canvas.put(max(canvas.width - len(grade) - 1, x + 1), 0, grade, theme.BRIGHT)


def _scale(
    canvas: Canvas, view: CabView, limit_mph: float | None, style: Style, fine: bool
) -> None:
    place = "NO POSITION" if view.head_mp is None else f"MP {view.head_mp:.2f}"
    if view.ahead:
        place += f" {view.ahead.track.upper()}{' SHOVING' * view.ahead.shoving}"
    canvas.put(canvas.width - len(place) - 1, 1, place, theme.PLAIN)
    width = canvas.width - _SCALE_X - max(len(place), 18) - 3
    if width < 8:
        return
    top_mph = 80 if max(view.speed_mph, limit_mph or 0) < 75 else 160
    top_mph = _FINE_TOP_MPH if fine else top_mph
    canvas.bar(_SCALE_X, 1, width, view.speed_mph * view.speed_valid / top_mph, style)
    if fine:
        canvas.put(
            _SCALE_X + width * _COUPLING_MPH // top_mph, 1, f"{_COUPLING_MPH}", theme.CAUTION
        )
    if limit_mph and (not fine or _COUPLING_MPH + 1 <= limit_mph <= top_mph):
        canvas.put(_SCALE_X + int(width * min(limit_mph / top_mph, 1)), 1, "┃", theme.BRIGHT)


def _target(canvas: Canvas, view: CabView) -> None:
    x = canvas.put(_SCALE_X, 2, "NEXT TARGET ", theme.DIM)
    if (ahead := view.ahead) is None:
        canvas.put(x, 2, f"NONE. {no_map_text(view)}", theme.DIM)
    elif not ahead.outlook.targets:
        canvas.put(x, 2, "NONE", theme.DIM)
    else:
        target = ahead.outlook.targets[0]
        room_ft = ahead.outlook.sign * (target.mp - ahead.lead_mp) * FT_PER_MILE
        distance, name = f" IN {distance_text(room_ft).upper()}", target.name.upper()
        if len(name) > (room := canvas.width - x - len(distance)):
            parts = wrap(name, max(room - len(" (1/2)"), 1)) or [""]
            shown, mark = turns.turn_of(len(parts), 1, view.now_s)
            name = " ".join([*parts[shown], mark])
        canvas.put(x, 2, name + distance, theme.CAUTION if target.mph else theme.STOP)


def no_map_text(view: CabView) -> str:
    state = view.state.replace("_", " ").upper()
    why = "NO VIEW FROM THE ONBOARD" if "state" in view.unsaid else f"PTC {state}"
    return f"{why}: NO TRACK MAP"

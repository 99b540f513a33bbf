"""Speed against the limit, PTC's state, and the next target."""

from rich.style import Style

from onboard.ptc.states import State
from onboard.units import FT_PER_MILE
from onboard.view import CabView
from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment

_STATE_STYLES = {
    State.ACTIVE: theme.LIT_CLEAR,
    State.RESTRICTED: theme.LIT_CAUTION,
    State.FAILED: theme.LIT_STOP,
}
_SCALE_X = 17
_DIGIT_ROWS = (
    "█▀█ ▄█  ▀▀█ ▀▀█ █ █ █▀▀ █▀▀ ▀▀█ █▀█ █▀█",
    "█ █  █  █▀▀  ▀█ ▀▀█ ▀▀█ █▀█   █ █▀█ ▀▀█",
    "▀▀▀ ▀▀▀ ▀▀▀ ▀▀▀   ▀ ▀▀▀ ▀▀▀   ▀ ▀▀▀ ▀▀▀",
)


def distance_text(feet: float) -> str:
    return f"{max(feet, 0):,.0f} ft" if feet < FT_PER_MILE else f"{feet / FT_PER_MILE:.1f} mi"


class Speedometer(Instrument):
    def draw(self, canvas: Canvas, moment: Moment) -> None:
        view = moment.view
        over = view.limit is not None and round(view.speed_mph) > view.limit.mph
        _digits(canvas, view, theme.STOP if over else theme.BRIGHT)
        _status(canvas, view)
        _scale(canvas, view, theme.STOP if over else theme.CLEAR)
        _target(canvas, view)


def _digits(canvas: Canvas, view: CabView, style: Style) -> None:
    top = (canvas.height - 3) // 2
    canvas.put(12, top + 1, "MPH", theme.DIM)
    if not view.speed_valid:  # CSX PTC item 18
        canvas.put(8, top + 1, "***", theme.CAUTION)
        return
    canvas.put(12, top, f"{view.speed_mph:.1f}"[:4], theme.DIM)
    for place, digit in enumerate(reversed(f"{view.speed_mph:.0f}")):
        for y, glyphs in enumerate(_DIGIT_ROWS, top):
            canvas.put(8 - 4 * place, y, glyphs[4 * int(digit) :][:3], style)


def _status(canvas: Canvas, view: CabView) -> None:
    state = "NO VIEW" if "state" in view.unsaid else view.state.replace("_", " ").upper()
    x = canvas.put(_SCALE_X, 0, f" {state} ", _STATE_STYLES.get(view.state, theme.LIT_PLAIN)) + 1
    if view.depart_flag:  # item 8
        x = canvas.put(x, 0, " DEPART ", theme.LIT_CAUTION) + 1
    if limit := view.limit:
        mph = "RST SPD" if limit.kind == "restricted" else f"{limit.mph:g}"
        x = canvas.put(x, 0, f"MAX SPEED {mph}", theme.BRIGHT)
    place = "NO POSITION" if view.head_mp is None else f"MP {view.head_mp:.2f}"
    if view.ahead:
        place += f" {view.ahead.track.upper()}{' SHOVING' * view.ahead.shoving}"
    canvas.put(max(canvas.width - len(place) - 1, x + 1), 0, place, theme.PLAIN)


def _scale(canvas: Canvas, view: CabView, style: Style) -> None:
    width = canvas.width - _SCALE_X - 3
    top_mph = 80 if max(view.speed_mph, view.limit.mph if view.limit else 0) < 75 else 160
    y = 2 if canvas.height > 4 else 1
    canvas.bar(_SCALE_X, y, width, view.speed_mph * view.speed_valid / top_mph, style)
    if view.limit:
        x = _SCALE_X + int(width * view.limit.mph / top_mph)
        canvas.put(x, y, "┃", theme.BRIGHT)
        label = f"{view.limit.mph:g}▼"
        canvas.label(x + 1 - len(label), y - 1 if y > 1 else -1, label, theme.BRIGHT)
    if canvas.height > 4:
        for mph in range(0, top_mph + 1, top_mph // 8):
            canvas.put(_SCALE_X + width * mph // top_mph, y + 1, str(mph), theme.DIM)


def _target(canvas: Canvas, view: CabView) -> None:
    if (ahead := view.ahead) is None:
        return
    y = canvas.height - 1
    x = canvas.put(_SCALE_X, y, "NEXT TARGET ", theme.DIM)
    if not ahead.outlook.targets:
        canvas.put(x, y, "NONE", theme.DIM)
        return
    target = ahead.outlook.targets[0]
    room_ft = ahead.outlook.sign * (target.mp - ahead.lead_mp) * FT_PER_MILE
    text = f"{target.name.upper()} IN {distance_text(room_ft).upper()}"
    canvas.put(x, y, text, theme.CAUTION if target.mph else theme.STOP)

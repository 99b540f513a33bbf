"""The banner: what PTC or a safety device is doing, and how to recover."""

from math import ceil
from textwrap import wrap

from rich.style import Style

from onboard.view import CabView
from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment

_STYLES = {"warning": theme.LIT_CAUTION, "approach": theme.LIT_APPROACH, "braking": theme.LIT_STOP}


class Banner(Instrument):
    def rows_wanted(self, moment: Moment, width: int) -> int:
        return len(wrap(_words(moment.view, width)[0], max(width, 1)))

    def draw(self, canvas: Canvas, moment: Moment) -> None:
        text, style = _words(moment.view, canvas.width)
        for y, line in enumerate(wrap(text, canvas.width) or [""]):
            canvas.centre(y, line, style)


def _words(view: CabView, width: int) -> tuple[str, Style]:
    text, style = view.banner.text, _STYLES.get(view.banner.urgency, theme.UNLIT)
    if view.application and view.banner.urgency == "braking":
        text += f": {view.application.upper().removeprefix('PTC, ')}"
    elif view.application:
        kind = "EMERGENCY" if view.emergency else "PENALTY"
        text, style = f"{kind} ({view.application.upper()}): {view.recovery}", theme.LIT_STOP
        if len(text) > width:
            text = f"{kind}: {view.recovery}"
    elif view.cab_signal:
        text, style = "CAB SIGNAL: PRESS j TO ACKNOWLEDGE", theme.LIT_CAUTION
    elif view.overspeed:
        text, style = "OVERSPEED: AUTOMATIC BRAKE TO SUPPRESSION", theme.LIT_CAUTION
    elif view.alerter == "warning" and not text:
        text = f"ALERTER: PRESS SPACE. PENALTY IN {ceil(view.alerter_in_s)} SEC"
        style = theme.LIT_CAUTION
    return text, style

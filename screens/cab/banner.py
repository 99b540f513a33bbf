"""The banner: what PTC or a safety device is doing, and how to recover."""

from math import ceil

from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment

_STYLES = {"warning": theme.LIT_CAUTION, "approach": theme.LIT_APPROACH, "braking": theme.LIT_STOP}


class Banner(Instrument):
    def draw(self, canvas: Canvas, moment: Moment) -> None:
        view = moment.view
        text, style = view.banner.text, _STYLES.get(view.banner.urgency, theme.UNLIT)
        if view.application and view.banner.urgency == "braking":
            text += f": {view.application.upper().removeprefix('PTC, ')}"
        elif view.application:
            kind = "EMERGENCY" if view.emergency else "PENALTY"
            text, style = f"{kind} ({view.application.upper()}): {view.recovery}", theme.LIT_STOP
            if len(text) > canvas.width:
                text = f"{kind}: {view.recovery}"
        elif view.cab_signal:
            text, style = "CAB SIGNAL: PRESS j TO ACKNOWLEDGE", theme.LIT_CAUTION
        elif view.overspeed:
            text, style = "OVERSPEED: AUTOMATIC BRAKE TO SUPPRESSION", theme.LIT_CAUTION
        elif view.alerter == "warning" and not text:
            text = f"ALERTER: PRESS SPACE. PENALTY IN {ceil(view.alerter_in_s)} SEC"
            style = theme.LIT_CAUTION
        for y in range(canvas.height):
            canvas.centre(y, text if y == canvas.height // 2 else "", style)

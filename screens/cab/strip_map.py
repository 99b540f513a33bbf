"""The track ahead as a strip, with the train always moving to the right."""

from dataclasses import dataclass
from math import ceil, floor

import numpy as np
from msgspec.structs import replace
from rich.style import Style

from onboard.ptc.speeds import governing
from onboard.units import FT_PER_MILE
from onboard.view import Ahead, CabView
from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment
from screens.cab.speedometer import distance_text

_ASPECTS = {
    "clear": ("C", theme.LIT_CLEAR),
    "approach": ("A", theme.LIT_CAUTION),
    "approach_medium": ("AM", theme.LIT_CAUTION),
    "approach_diverging": ("AD", theme.LIT_CAUTION),
    "diverging_clear": ("DC", theme.LIT_CLEAR),
    "diverging_approach": ("DA", theme.LIT_CAUTION),
    "stop_and_proceed": ("SP", theme.LIT_STOP),
    "restricting": ("R", theme.LIT_APPROACH),
    "stop": ("S", theme.LIT_STOP),
    None: ("?", theme.LIT_STOP),
}
_RISES = " ▁▂▃▄▅▆▇█"
_FLATTEST_FT = 40.0
_BEHIND_SHARE = 0.22


@dataclass(frozen=True)
class _Scale:
    lead_mp: float
    sign: int
    lead_x: int
    miles_per_x: float

    def x(self, mp: float) -> int:
        return self.lead_x + ceil(self.sign * (mp - self.lead_mp) / self.miles_per_x - 1e-9)

    def mp(self, x: float) -> float:
        return self.lead_mp + self.sign * (x - self.lead_x) * self.miles_per_x


def _miles_shown(ahead: Ahead | None) -> float:
    needed = 1.15 * ahead.curve().warning_ft / FT_PER_MILE if ahead else 0.0
    return next((miles for miles in (3, 5) if miles >= needed), 8)


class StripMap(Instrument):
    def draw(self, canvas: Canvas, moment: Moment) -> None:
        view, ahead = moment.view, moment.view.ahead
        if ahead is None or canvas.width < 20:
            state = view.state.replace("_", " ").upper()
            why = "NO VIEW FROM THE ONBOARD" if "state" in view.unsaid else f"PTC {state}"
            canvas.centre(canvas.height // 2, f"{why}: NO TRACK MAP", theme.DIM)
            return
        lead_x = round(canvas.width * _BEHIND_SHARE)
        miles_per_x = _miles_shown(ahead) / (canvas.width - lead_x)
        scale = _Scale(ahead.lead_mp, ahead.outlook.sign, lead_x, miles_per_x)
        roomy = int(canvas.height >= 12)
        track_y = 2 + 2 * roomy
        _track(canvas, scale, view, ahead, track_y)
        _signals(canvas, scale, ahead, track_y - 1, roomy)
        _places(canvas, scale, moment, ahead, track_y, roomy)
        _train(canvas, scale, ahead, track_y)
        _distances(canvas, scale, ahead, track_y + 1 + roomy)
        _limits(canvas, scale, ahead, track_y + 2 + 2 * roomy)
        _grade(canvas, scale, view, track_y + 3 + 2 * roomy, canvas.height - 2)
        _mileposts(canvas, scale, canvas.height - 1)


def _track(canvas: Canvas, scale: _Scale, view: CabView, ahead: Ahead, y: int) -> None:
    """The colours of CSX PTC item 23, each with a line of its own kind."""
    outlook = ahead.outlook

    def paint(one_mp: float, other_mp: float, char: str, style: Style) -> None:
        first, last = sorted(min(max(scale.x(mp), -1), canvas.width) for mp in (one_mp, other_mp))
        canvas.put(first, y, char * max(last - first, 1), style)

    canvas.put(0, y, "━" * canvas.width, theme.CLEAR)
    for kind, char in ("temporary", "═"), ("restricted", "╱"):
        for zone in outlook.zones:
            if zone.kind == kind:
                paint(zone.low_mp, zone.high_mp, char, theme.CAUTION)
    for begins_mp, ends_mp in outlook.work_zones:
        paint(begins_mp, ends_mp, "▒", theme.INFO)
    if stop := outlook.stop:
        paint(stop.mp, scale.mp(canvas.width), "╳", theme.STOP)
        canvas.put(scale.x(stop.mp), y, "┃", theme.STOP)
    if canvas.height >= 12:
        for x in range(canvas.width):
            if len(view.database.tracks.listed(scale.mp(x), scale.mp(x))) > 1:
                canvas.put(x, y + 1, "─", theme.FAINT)


def _signals(canvas: Canvas, scale: _Scale, ahead: Ahead, y: int, roomy: int) -> None:
    for signal in ahead.outlook.signals:
        if (x := scale.x(signal.mp)) < canvas.width:
            letter, style = _ASPECTS[signal.shown]
            canvas.put(x, y, "│", theme.DIM)
            canvas.put(x - 1, y - roomy, f" {letter} ", style)
            canvas.label(x - len(signal.id) // 2, y - roomy - 1, signal.id[:12], theme.PLAIN)


def _places(
    canvas: Canvas, scale: _Scale, moment: Moment, ahead: Ahead, y: int, roomy: int
) -> None:
    database, ends = moment.view.database, (scale.mp(0), scale.mp(canvas.width - 1))
    for crossing in database.crossings.between(*ends):
        canvas.put(scale.x(crossing.mp), y, "╂", theme.PLAIN)
    for detector in database.detectors.between(*ends):
        if detector.track in (None, ahead.track):
            canvas.label(scale.x(detector.mp), y - 1, "D", theme.DIM)
    for switch in ahead.outlook.switches:
        canvas.put(scale.x(switch.mp), y, "┳" if switch.position == "normal" else "╲", theme.PLAIN)
    if (switch_ahead := ahead.outlook.blocking_switch) is not None:
        asked = moment.view.page.switch == switch_ahead.id  # it flashes (item 22)
        if moment.flash or not asked:
            canvas.put(scale.x(switch_ahead.mp), y - 1, "◆", theme.STOP)
    for station in database.stations.between(*ends):
        canvas.label(scale.x(station.mp) - len(station.id) // 2, 0, station.id.upper(), theme.DIM)
    for crossing in database.crossings.between(*ends) * roomy:
        canvas.label(scale.x(crossing.mp) - len(crossing.id) // 2, 0, crossing.id, theme.DIM)


def _train(canvas: Canvas, scale: _Scale, ahead: Ahead, y: int) -> None:
    tail_x = min(max(scale.x(ahead.tail_mp), 0), scale.lead_x - 1)
    canvas.put(tail_x, y, "■" * (scale.lead_x - tail_x), theme.INFO)
    canvas.put(scale.lead_x, y, "▶", theme.BRIGHT)


def _distances(canvas: Canvas, scale: _Scale, ahead: Ahead, y: int) -> None:
    stopping_ft, warning_ft, _ = ahead.curve()
    if not stopping_ft:
        return
    for feet, char, style in (warning_ft, "┄", theme.CAUTION), (stopping_ft, "─", theme.STOP):
        length = min(ceil(feet / FT_PER_MILE / scale.miles_per_x), canvas.width - scale.lead_x - 1)
        end_x = canvas.put(scale.lead_x, y, char * length + "┘", style)
        if feet == warning_ft != stopping_ft:
            text = f"WARN {distance_text(feet)}"
            canvas.put(min(end_x + 1, canvas.width - len(text)), y, text, style)
    text = f"STOP {distance_text(stopping_ft)} "
    canvas.put(scale.lead_x - len(text), y, text, theme.STOP)


def _limits(canvas: Canvas, scale: _Scale, ahead: Ahead, y: int) -> None:
    """Each limit's figure stands where it begins, and a line runs as far as it holds."""
    zones = [replace(zone, head_end_only=False) for zone in ahead.outlook.zones]
    last_mph, free_x = None, 0
    for x in range(scale.lead_x, canvas.width - 2):
        low_mp, high_mp = sorted((scale.mp(max(x - 1, scale.lead_x)), scale.mp(x)))
        zone = governing(zones, low_mp, high_mp)
        if zone and zone.mph != last_mph and (x >= free_x or zone.mph < (last_mph or 0)):
            style = theme.LIT_PLAIN if zone.kind == "permanent" else theme.LIT_CAUTION
            free_x, last_mph = canvas.put(x, y, f"{zone.mph:g}", style) + 1, zone.mph
        elif zone and x >= free_x:
            canvas.put(x, y, "╌", theme.DIM)
    canvas.put(scale.lead_x - 6, y, "LIMIT", theme.DIM)


def _grade(canvas: Canvas, scale: _Scale, view: CabView, top: int, bottom: int) -> None:
    profile, rows = view.database.profile, bottom - top + 1
    if rows < 1:
        return
    rise_ft, _ = profile.totals_at(np.array([scale.mp(x) for x in range(canvas.width)]))
    rise_ft -= rise_ft.min()
    eighths = 1 + np.round(rise_ft / max(rise_ft.max(), _FLATTEST_FT) * (8 * rows - 2)).astype(int)
    for row in range(rows):
        heights = np.clip(eighths - 8 * row, 0, 8).tolist()
        canvas.put(0, bottom - row, "".join(_RISES[each] for each in heights), theme.GROUND)
    percent = scale.sign * profile.grade_at(scale.lead_mp)
    canvas.put(0, top - 1, f"{percent:+.2f}%" if percent else "LEVEL", theme.PLAIN)


def _mileposts(canvas: Canvas, scale: _Scale, y: int) -> None:
    low_mp, high_mp = sorted((scale.mp(0), scale.mp(canvas.width)))
    for mp in range(floor(low_mp), ceil(high_mp) + 1):
        canvas.put(scale.x(mp), y, f"╵{mp}", theme.DIM)

"""The track ahead as a strip, with the train always moving to the right."""

from dataclasses import dataclass
from math import ceil, floor

import numpy as np
from msgspec.structs import replace
from rich.style import Style

from onboard.ptc.speeds import Zone, governing
from onboard.units import FT_PER_MILE
from onboard.view import Ahead, CabView
from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment
from screens.cab.speedometer import distance_text, no_map_text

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
            canvas.centre(canvas.height // 2, no_map_text(view), theme.DIM)
            return
        lead_x = round(canvas.width * _BEHIND_SHARE)
        miles_per_x = _miles_shown(ahead) / (canvas.width - lead_x)
        scale = _Scale(ahead.lead_mp, ahead.outlook.sign, lead_x, miles_per_x)
        roomy = int(canvas.height >= 12)
        names = int(canvas.height >= 7)
        track_y = 1 + names + 2 * roomy
        _track(canvas, scale, view, ahead, track_y)
        _signals(canvas, scale, ahead, track_y - 1, roomy)
        _places(canvas, scale, moment, ahead, track_y)
        if names:
            _names(canvas, scale, view, roomy)
        _train(canvas, scale, ahead, track_y)
        y, last_y = track_y + 1 + roomy, canvas.height - 1
        if y <= last_y:
            _distances(canvas, scale, ahead, y)
        if y + 1 <= last_y:
            _limits(canvas, scale, ahead, y + 1)
        if y + 2 <= last_y:
            _grade(canvas, scale, view, y + 2, last_y - 1)
            _mileposts(canvas, scale, last_y)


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
    """Where they crowd, the farther stand aside."""
    free_x = 0
    for signal in sorted(ahead.outlook.signals, key=lambda each: scale.x(each.mp)):
        letter, style = _ASPECTS[signal.shown]
        x = max(scale.x(signal.mp), free_x + 1)
        if scale.x(signal.mp) >= 0 and x + len(letter) < canvas.width:
            canvas.put(x, y, "│", theme.DIM)
            free_x = canvas.put(x - 1, y - roomy, f" {letter} ", style)
            canvas.label(x - len(signal.id) // 2, y - roomy - 1, signal.id, theme.PLAIN)


def _places(canvas: Canvas, scale: _Scale, moment: Moment, ahead: Ahead, y: int) -> None:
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
            canvas.put(scale.x(switch_ahead.mp), y, "◆", theme.STOP)


def _names(canvas: Canvas, scale: _Scale, view: CabView, roomy: int) -> None:
    database, ends = view.database, (scale.mp(0), scale.mp(canvas.width - 1))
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
    warning = f" WARN {distance_text(warning_ft)}" * (warning_ft > stopping_ft)
    room = canvas.width - scale.lead_x - len(warning) - 1
    lines = (warning_ft, "┄", warning, theme.CAUTION), (stopping_ft, "─", "", theme.STOP)
    for feet, char, words, style in lines:
        length = ceil(feet / FT_PER_MILE / scale.miles_per_x)
        line = char * length + "┘" if length <= room else char * room + "→"
        canvas.put(canvas.put(scale.lead_x, y, line, style), y, words, style)
    text = f"STOP {distance_text(stopping_ft)} "
    canvas.put(scale.lead_x - len(text), y, text, theme.STOP)


def _limits(canvas: Canvas, scale: _Scale, ahead: Ahead, y: int) -> None:
    """Each limit's figure stands where it begins, and a line runs as far as it holds."""
    zones = [replace(zone, head_end_only=False) for zone in ahead.outlook.zones]
    begins: list[tuple[int, Zone]] = []
    for x in range(scale.lead_x, canvas.width - 2):
        low_mp, high_mp = sorted((scale.mp(max(x - 1, scale.lead_x)), scale.mp(x)))
        if zone := governing(zones, low_mp, high_mp):
            canvas.put(x, y, "╌", theme.DIM)
            if not begins or zone.mph != begins[-1][1].mph:
                begins.append((x, zone))
    free_x = 0
    for number, (x, zone) in enumerate(begins):
        x, figure = max(x, free_x), f"{zone.mph:g}"
        crowded = (e for at, e in begins[number + 1 :] if at <= x + len(figure))
        if number and any(each.mph < zone.mph for each in crowded):
            continue  # the slower one needs the place
        if x + len(figure) <= canvas.width:
            style = theme.LIT_PLAIN if zone.kind == "permanent" else theme.LIT_CAUTION
            free_x = canvas.put(x, y, figure, style) + 1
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


def _mileposts(canvas: Canvas, scale: _Scale, y: int) -> None:
    low_mp, high_mp = sorted((scale.mp(0), scale.mp(canvas.width)))
    for mp in range(floor(low_mp), ceil(high_mp) + 1):
        if 0 <= scale.x(mp) <= canvas.width - len(f"╵{mp}"):
            canvas.label(scale.x(mp), y, f"╵{mp}", theme.DIM)

"""The cab's colours, by what they mean."""

from rich.style import Style
from textual.theme import Theme

_BLACK, _PANEL, _GREY, _WHITE = "#0b0e12", "#1c232c", "#7d8894", "#e8edf2"
_RED, _ORANGE, _YELLOW, _GREEN, _BLUE = "#ff4d4d", "#ff9a2e", "#ffd633", "#3ddc6f", "#58b8ff"

THEME = Theme(
    name="cab",
    primary=_BLUE,
    accent=_YELLOW,
    foreground=_WHITE,
    background=_BLACK,
    surface=_BLACK,
    panel=_PANEL,
    warning=_YELLOW,
    error=_RED,
    success=_GREEN,
)


def _on_black(colour: str, bold: bool = False) -> Style:
    return Style(color=colour, bgcolor=_BLACK, bold=bold)


def _lit(colour: str) -> Style:
    return Style(color=_BLACK, bgcolor=colour, bold=True)


PLAIN, BRIGHT, DIM = _on_black(_WHITE), _on_black(_WHITE, bold=True), _on_black(_GREY)
FAINT, GROUND = _on_black("#39424d"), _on_black("#56633f")
STOP, CAUTION, CLEAR = _on_black(_RED, True), _on_black(_YELLOW, True), _on_black(_GREEN, True)
INFO, EFFORT = _on_black(_BLUE), _on_black(_ORANGE)
LIT_STOP, LIT_APPROACH, LIT_CAUTION = _lit(_RED), _lit(_ORANGE), _lit(_YELLOW)
LIT_CLEAR, LIT_INFO, LIT_PLAIN = _lit(_GREEN), _lit(_BLUE), _lit(_WHITE)
UNLIT = Style(color=_GREY, bgcolor=_PANEL)
KEY = Style(color=_WHITE, bgcolor="#2b3a4d", bold=True)

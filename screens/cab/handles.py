"""Where each handle stands, and the load meter. A click moves a handle."""

from collections.abc import Iterable
from math import ceil

from rich.style import Style

from firmware_bridge.frames import Automatic
from onboard.brakes.automatic import positions_of
from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment

_AUTOMATIC: dict[Automatic, str] = {
    "release": "REL", "minimum": "MIN", "service_zone": "SVC", "full_service": "FULL",
    "suppression": "SUP", "handle_off": "OFF", "emergency": "EMG",
    "running": "RUN", "first_service": "1ST", "lap": "LAP", "service": "SVC",
}  # fmt: skip
_METER_KLB = 400


class Handles(Instrument):
    def draw(self, canvas: Canvas, moment: Moment) -> None:
        parts = _throttle, _dynamic, _reverser, _automatic, _independent, _effort
        if canvas.height >= len(parts):
            for y, part in enumerate(parts):
                part(_Row(canvas, 1, y, roomy=True), moment)
            return
        for y, line in enumerate(
            ((_throttle, _dynamic, _reverser), (_automatic, _independent, _effort))
        ):
            row = _Row(canvas, 1, y, roomy=False)
            for part in line:
                part(row, moment)
                row.x += 1


class _Row:
    def __init__(self, canvas: Canvas, x: int, y: int, roomy: bool) -> None:
        self.canvas, self.x, self.y, self.roomy = canvas, x, y, roomy

    def name(self, long: str, short: str) -> None:
        self.put(long.ljust(12) if self.roomy else f"{short} ", theme.DIM)

    def put(self, text: str, style: Style, click: str = "") -> None:
        self.x = self.canvas.put(self.x, self.y, text, style, click)

    def gate(
        self, control: str, stops: Iterable[tuple[object, str]], at: object, lit: Style
    ) -> None:
        """The handle's position is bracketed as well as lit."""
        lit_x, lit_label = -1, ""
        for value, label in stops:
            if value == at:
                lit_x, lit_label = self.x, label
            self.put(f" {label} ", theme.UNLIT, f"move({control!r}, {value!r})")
            self.x -= not self.roomy  # neighbours share a space
        self.x += not self.roomy
        self.canvas.put(lit_x, self.y, f"[{lit_label}]" if lit_label else "", lit)


def _throttle(row: _Row, moment: Moment) -> None:
    row.name("THROTTLE", "THR")
    notch = moment.controls.throttle
    stops = [(0, "IDLE"), *((each, str(each)) for each in range(1, 9))]
    row.gate("throttle", stops, notch, theme.LIT_CLEAR if notch else theme.LIT_PLAIN)


def _dynamic(row: _Row, moment: Moment) -> None:
    row.name("DYNAMIC", "DYN")
    notch = ceil(moment.controls.dynamic)
    stops = [(0, "OFF"), *((each, str(each)) for each in range(1, 9))]
    row.gate("dynamic", stops, notch, theme.LIT_APPROACH if notch else theme.LIT_PLAIN)


def _reverser(row: _Row, moment: Moment) -> None:
    row.name("REVERSER", "")
    stops = ("reverse", "REV"), ("neutral", "N"), ("forward", "FWD")
    row.gate("reverser", stops, moment.controls.reverser, theme.LIT_PLAIN)


def _automatic(row: _Row, moment: Moment) -> None:
    row.name("AUTOMATIC", "AUTO")
    controls, labels = moment.controls, dict(_AUTOMATIC)
    if controls.automatic == "service_zone":
        labels["service_zone"] = f"−{controls.reduction_psi:.0f}"
    stops = [(each, labels[each]) for each in positions_of(moment.view.switches.valve_type)]
    released = controls.automatic in ("release", "running")
    row.gate(
        "automatic", stops, controls.automatic, theme.LIT_PLAIN if released else theme.LIT_STOP
    )


def _independent(row: _Row, moment: Moment) -> None:
    row.name("INDEPENDENT", "IND")
    stops = (0.0, "REL"), (0.25, "¼"), (0.5, "½"), (0.75, "¾"), (1.0, "FULL")
    at = ceil(moment.controls.independent * 4) / 4
    row.gate("independent", stops, at, theme.LIT_STOP if at else theme.LIT_PLAIN)


def _effort(row: _Row, moment: Moment) -> None:
    meter = moment.view.locomotive
    klb = meter.effort_klb if meter else 0.0
    style = theme.CLEAR if klb > 0 else theme.EFFORT if klb < 0 else theme.DIM
    row.name("EFFORT", "")
    word = "PULL" if klb > 0 else "BRAKE" if klb < 0 else "IDLE"
    row.put(f"{word} {abs(klb):.0f} klb ".ljust(14) if meter else "--- klb ", style)
    if (room := min(row.canvas.width - row.x - 1, 30)) > 4:
        row.canvas.bar(row.x, row.y, room, abs(klb) / _METER_KLB, style)

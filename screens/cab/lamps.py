"""The annunciator. A lit lamp also shows a filled dot."""

from collections.abc import Iterator
from typing import NamedTuple

from rich.style import Style

from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.instrument import Instrument, Moment


class _Lamp(NamedTuple):
    name: str
    lit: bool
    style: Style
    click: str = ""


def _lamps(moment: Moment) -> Iterator[_Lamp]:
    """The usual ones first; a rare one appears only while it is lit."""
    view, controls, unit = moment.view, moment.controls, moment.view.locomotive
    alerting = view.alerter == "penalty" or (view.alerter == "warning" and moment.flash)
    yield _Lamp("ALERTER", alerting, theme.LIT_STOP, "press('alerter')")
    yield _Lamp("PCS OPEN", unit is not None and unit.pcs_open, theme.LIT_STOP)
    eot = "EOT " + view.eot_status.replace("_", " ").upper()
    if "eot_status" not in view.unsaid:
        yield _Lamp(eot, True, theme.LIT_CLEAR if view.eot_status == "armed" else theme.LIT_CAUTION)
    rare = {
        "SLIP": unit is not None and unit.wheel_slip,
        "MOTORS HOT": unit is not None and unit.motors_hot,
        "DP NO COMM": view.remote is not None and view.remote.link_lost,
        "OVERSPEED": view.overspeed,
        "CAB SIGNAL": view.cab_signal,
        **dict.fromkeys(map(str.upper, view.troubles), True),
        "AUDIBLE ALERT": view.page.audible,
        "BRAKE CUT OUT": view.switches.cut_out_valve == "out",
        "TRAIL": view.switches.trail,
        "ISOLATED": view.switches.isolated,
    }
    yield from (_Lamp(name, True, theme.LIT_CAUTION) for name, lit in rare.items() if lit)
    if view.has_remotes and view.remote:
        fence = f" FENCE N{controls.remote_throttle}" * controls.fence
        yield _Lamp(f"DP {view.remote.effort_klb:+.0f} klb{fence}", True, theme.LIT_INFO)
    yield _Lamp("REAR MOVING", view.rear is not None and view.rear.motion, theme.LIT_INFO)
    yield _Lamp("BAIL", controls.bail, theme.LIT_INFO, "hold('bail')")
    yield _Lamp("HORN", controls.horn, theme.LIT_INFO, "hold('horn')")
    yield _Lamp("BELL", controls.bell, theme.LIT_INFO, "flip('bell')")
    yield _Lamp("SAND", controls.sand, theme.LIT_INFO, "flip('sand')")


class Lamps(Instrument):
    def draw(self, canvas: Canvas, moment: Moment) -> None:
        x, y, gap = 1, 0, " " * (canvas.height > 1)
        for lamp in _lamps(moment):
            text = f"{gap}{'●' if lamp.lit else '○'} {lamp.name}{gap}"
            if x + len(text) > canvas.width:
                x, y = 1, y + 1
            x = canvas.put(x, y, text, lamp.style if lamp.lit else theme.UNLIT, lamp.click) + 1

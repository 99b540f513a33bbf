"""The annunciator. A lit lamp also shows a filled dot."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rich.style import Style

from screens import theme
from screens.cab import turns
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
        f"HEADLIGHT {controls.headlight.upper()}": controls.headlight != "bright",
        "TRAIL": view.switches.trail,
        "ISOLATED": view.switches.isolated,
    }
    yield from (_Lamp(name, True, theme.LIT_CAUTION) for name, lit in rare.items() if lit)
    if view.has_remotes and view.remote:
        braking = controls.remote_dynamic
        notch = f"B{braking:g}" if braking else f"N{controls.remote_throttle}"
        fence = f" FENCE {notch}" * controls.fence
        yield _Lamp(f"DP {view.remote.effort_klb:+.0f} klb{fence}", True, theme.LIT_INFO)
    yield _Lamp("REAR MOVING", view.rear is not None and view.rear.motion, theme.LIT_INFO)
    yield _Lamp("BAIL", controls.bail, theme.LIT_INFO, "hold('bail')")
    yield _Lamp("HORN", controls.horn, theme.LIT_INFO, "blast('long_blast')")
    yield _Lamp("BELL", controls.bell, theme.LIT_INFO, "flip('bell')")
    yield _Lamp("SAND", controls.sand, theme.LIT_INFO, "flip('sand')")


class Lamps(Instrument):
    def rows_wanted(self, moment: Moment, width: int) -> int:
        return len(_rows(_lamps(moment), width))

    def draw(self, canvas: Canvas, moment: Moment) -> None:
        """Short of room, the dark lamps go, from the last; and then the lit ones take turns."""
        lamps = list(_lamps(moment))
        for dark in [each for each in reversed(lamps[1:]) if not each.lit]:
            if len(_rows(lamps, canvas.width)) > canvas.height:
                lamps.remove(dark)
        rows = _rows(lamps, canvas.width)
        if len(rows) > canvas.height:
            rows = _rows(lamps, canvas.width - len(" (1/2)"))
        shown, mark = turns.turn_of(len(rows), canvas.height, moment.view.now_s)
        for y, row in enumerate(rows[shown]):
            x = 1
            for lamp in row:
                text = f"{'●' if lamp.lit else '○'} {lamp.name}"
                x = canvas.put(x, y, text, lamp.style if lamp.lit else theme.UNLIT, lamp.click) + 1
        canvas.put(canvas.width - len(mark), canvas.height - 1, mark, theme.DIM)


def _rows(lamps: Iterable[_Lamp], width: int) -> list[list[_Lamp]]:
    rows: list[list[_Lamp]] = [[]]
    x = 1
    for lamp in lamps:
        if x + len(lamp.name) + 2 > width and rows[-1]:
            x = 1
            rows.append([])
        rows[-1].append(lamp)
        x += len(lamp.name) + 3
    return rows

"""The cab: lays the instruments out, and passes keys to the control stand."""

from dataclasses import replace

from textual.app import App, ComposeResult
from textual.containers import Container
from textual.widgets import Footer

from screens.cab import stand_moves
from screens.cab.banner import Banner
from screens.cab.bus_page import BusPage
from screens.cab.curve_plot import CurvePlot
from screens.cab.event_log import EventLog
from screens.cab.gauges import Gauges
from screens.cab.handles import Handles
from screens.cab.help import Help
from screens.cab.instrument import Instrument, Moment
from screens.cab.keys import KEYS, SOFT_KEY_BINDINGS
from screens.cab.lamps import Lamps
from screens.cab.page_lines import PageLines
from screens.cab.prompt import Prompt
from screens.cab.session import Session
from screens.cab.set_up import SetUp
from screens.cab.soft_keys import SoftKeys
from screens.cab.speedometer import Speedometer
from screens.cab.strip_map import StripMap
from screens.cab.theme import THEME
from screens.cab.title_bar import TitleBar

REFRESH_S = 0.2
MOST_COMPRESSION = 16
HELD_S = {"horn": 2.0, "bail": 10.0}  # a terminal does not say when a key is let go


def _titled(title: str, *instruments: Instrument, name: str) -> Container:
    panel = Container(*instruments, id=name)
    panel.border_title = title
    return panel


class CabApp(App[None]):
    CSS_PATH = "cab.tcss"
    BINDINGS = [*KEYS, *SOFT_KEY_BINDINGS]
    ENABLE_COMMAND_PALETTE = False
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (130, "-wide")]
    VERTICAL_BREAKPOINTS = [(0, "-short"), (42, "-tall")]

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.register_theme(THEME)
        self.theme = THEME.name
        self._alarmed = False

    def compose(self) -> ComposeResult:
        yield TitleBar()
        with Container(id="upper"):
            ptc = (
                Speedometer(),
                Banner(),
                StripMap(),
                CurvePlot(),
                PageLines(),
                Prompt(),
                SoftKeys(),
            )
            yield _titled("PTC", *ptc, name="ptc")
            yield _titled("CAN BUS", BusPage(), name="bus")
            yield _titled("BRAKING CURVE", CurvePlot(), name="curve")
        yield _titled("AIR", Gauges(), name="air")
        with Container(id="lower"):
            yield _titled("HANDLES", Handles(), name="handles")
            yield _titled("LAMPS", Lamps(), name="lamps")
            yield _titled("EVENTS", EventLog(), name="events")
        yield Footer(compact=True)

    def on_mount(self) -> None:
        self._cab = self.screen
        self.redraw()
        self.set_interval(REFRESH_S, self.redraw)
        self.run_worker(self.session.run())

    def redraw(self) -> None:
        session, view = self.session, self.session.view()
        pace = "PAUSED" if session.pacer.paused else f"×{session.pacer.compression}"
        moment = Moment(view, replace(session.controls), session.title, session.advice, pace)
        self._cab.set_class(bool(view.page.lines), "-reading")
        for instrument in self._cab.query(Instrument):
            instrument.show(moment)
        alarmed = view.alerter == "warning" or view.page.audible or view.banner.urgency != "none"
        if alarmed and not self._alarmed:
            self.bell()
        self._alarmed = alarmed

    def action_move(self, control: str, position: object) -> None:
        if control == "reverser" and self.session.controls.throttle:
            return  # locked while the throttle is open
        self.session.set(**{control: 12 if position == "service_zone" else position})
        self.redraw()

    def action_notch(self, control: str, by: int) -> None:
        """One handle is locked until the other is back at rest."""
        controls = self.session.controls
        if not (controls.dynamic if control == "throttle" else controls.throttle):
            self.action_move(control, min(max(round(getattr(controls, control)) + by, 0), 8))

    def action_nudge(self, by: float) -> None:
        self.action_move("independent", min(max(self.session.controls.independent + by, 0.0), 1.0))

    def action_apply(self) -> None:
        self.action_move(
            "automatic", stand_moves.applied_more(self.session.controls, self.session.switches)
        )

    def action_release(self) -> None:
        self.action_move(
            "automatic", stand_moves.released(self.session.controls, self.session.switches)
        )

    def action_suppress(self) -> None:
        self.action_move(
            "automatic", "lap" if self.session.switches.valve_type == "24RL" else "suppression"
        )

    def action_flip(self, control: str) -> None:
        self.action_move(control, not getattr(self.session.controls, control))

    def action_hold(self, control: str) -> None:
        self.session.hold(control, HELD_S[control])

    def action_press(self, button: str) -> None:
        self.session.press(button)

    def action_pause(self) -> None:
        self.session.pacer.paused = not self.session.pacer.paused
        self.redraw()

    def action_compress(self, factor: float) -> None:
        pacer = self.session.pacer
        pacer.compression = min(max(int(pacer.compression * factor), 1), MOST_COMPRESSION)
        self.redraw()

    def action_curve(self) -> None:
        self._cab.toggle_class("-curve")

    def action_bus(self) -> None:
        self._cab.toggle_class("-bus")

    def action_help(self) -> None:
        self.push_screen(Help())

    def action_set_up(self) -> None:
        self.push_screen(SetUp(self.session))

"""Lays the instruments out, and keeps them drawn."""

import gc
from typing import Generic, TypeVar

from msgspec.structs import replace
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Container
from textual.widgets import Footer

from hal.files.bad_input import BadInput
from screens.cab.banner import Banner
from screens.cab.bus_page import BusPage
from screens.cab.curve_plot import CurvePlot
from screens.cab.event_log import EventLog
from screens.cab.gauges import Gauges
from screens.cab.handles import Handles
from screens.cab.help import Help
from screens.cab.instrument import Instrument, Moment
from screens.cab.lamps import Lamps
from screens.cab.page_lines import PageLines
from screens.cab.paper_sheet import PaperSheet
from screens.cab.prompt import Prompt
from screens.cab.radio import Radio
from screens.cab.session import Showing, Words
from screens.cab.soft_keys import SoftKeys
from screens.cab.speedometer import Speedometer
from screens.cab.strip_map import StripMap
from screens.cab.title_bar import TitleBar
from screens.themed_app import ThemedApp

REFRESH_S = 0.2
MOST_COMPRESSION = 16
Behind = TypeVar("Behind", bound=Showing)


def _titled(title: str, *instruments: Instrument, name: str) -> Container:
    panel = Container(*instruments, id=name)
    panel.border_title = title
    return panel


class CabDisplay(ThemedApp[None], Generic[Behind]):
    CSS_PATH = "cab.tcss"
    KEYS: list[Binding] = []  # for the help page
    HORIZONTAL_BREAKPOINTS = [(0, "-narrow"), (130, "-wide")]
    VERTICAL_BREAKPOINTS = [(0, "-short"), (42, "-tall")]

    def __init__(self, session: Behind) -> None:
        super().__init__()
        self.session = session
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
                Radio(),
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
        self.run_worker(self._keep_running())

    def on_ready(self) -> None:
        gc.freeze()  # or a collection walks all that was imported, and a cycle is missed

    def words(self) -> Words:
        return self.session.words()

    def redraw(self) -> None:
        session, view, words = self.session, self.session.view(), self.words()
        pace = words.pace or ("PAUSED" if session.pacer.paused else f"×{session.pacer.compression}")
        moment = Moment(view, replace(session.controls), words._replace(pace=pace))
        self._cab.set_class(bool(view.page.lines), "-reading")
        self._cab.set_class(bool(words.radio or words.finding), "-calling")
        for instrument in self._cab.query(Instrument):
            instrument.show(moment)
        alarmed = view.alerter == "warning" or view.page.audible or view.banner.urgency != "none"
        if alarmed and not self._alarmed:
            self.bell()
        self._alarmed = alarmed

    def action_pause(self) -> None:
        self.session.set_pace(not self.session.pacer.paused, self.session.pacer.compression)
        self.redraw()

    def action_compress(self, factor: float) -> None:
        pacer = self.session.pacer
        compression = min(max(int(pacer.compression * factor), 1), MOST_COMPRESSION)
        self.session.set_pace(pacer.paused, compression)
        self.redraw()

    def action_curve(self) -> None:
        self._cab.toggle_class("-curve")

    def action_bus(self) -> None:
        self._cab.toggle_class("-bus")

    def action_papers(self) -> None:
        self.push_screen(PaperSheet(self.session.papers()))

    def action_help(self) -> None:
        self.push_screen(Help(self.KEYS))

    async def _keep_running(self) -> None:
        try:
            await self.session.run()
        except (BadInput, OSError) as error:  # such as a full disk under the recorder
            self.error = error
            self.exit()

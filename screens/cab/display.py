"""Puts the window and the instruments in their places, and keeps them drawn."""

import gc
from typing import Generic, TypeVar

from msgspec.structs import replace
from textual.app import ComposeResult
from textual.binding import Binding
from textual.geometry import Region

from hal.files.bad_input import BadInput
from onboard.units import FT_PER_MILE
from screens.cab.help import Help
from screens.cab.instrument import Moment
from screens.cab.layout import Choice, Page, WindowSize, lay_out
from screens.cab.panel import instruments
from screens.cab.paper_sheet import PaperSheet
from screens.cab.session import Showing, Words
from screens.cab.window import Window
from screens.sound.cab_sound import CabSound
from screens.themed_app import ThemedApp

FRAME_S = 0.1  # of the window; the instruments are drawn at every other
MOST_COMPRESSION = 16
Behind = TypeVar("Behind", bound=Showing)
_NEXT_SIZE: dict[WindowSize, WindowSize] = {"usual": "large", "large": "off", "off": "usual"}


class CabDisplay(ThemedApp[None], Generic[Behind]):
    CSS_PATH = "cab.tcss"
    KEYS: list[Binding] = []  # for the help page

    def __init__(self, session: Behind) -> None:
        super().__init__()
        self.session = session
        self._alarmed, self.sound = False, CabSound()
        self._instruments, self._window = instruments(self.KEYS), Window()
        self._places: dict[str, Region] = {}
        self._choice, self._frames = Choice(), 0
        self._counter_mp: float | None = None

    def compose(self) -> ComposeResult:
        for widget in self._window, *self._instruments.values():
            yield widget.add_class("placed")

    def on_mount(self) -> None:
        self.redraw()
        self.set_interval(FRAME_S, self._next_frame)
        self.run_worker(self._keep_running())
        self.run_worker(self.sound.keep_playing())

    def on_ready(self) -> None:
        gc.freeze()  # or a collection walks all that was imported, and a cycle is missed

    def words(self) -> Words:
        return self.session.words()

    def moment(self) -> Moment:
        session, view, words = self.session, self.session.view(), self.words()
        pace = words.pace or ("PAUSED" if session.pacer.paused else f"×{session.pacer.compression}")
        feel, zero_mp = session.feel(), self._counter_mp
        counted_ft = (
            abs(feel.counter_mp - zero_mp) * FT_PER_MILE if feel and zero_mp is not None else None
        )
        return Moment(view, replace(session.controls), words._replace(pace=pace), feel, counted_ft)

    def redraw(self) -> None:
        moment, scene = self.moment(), self.session.scene()
        view = moment.view
        choice = self._choice if scene else self._choice._replace(window="off")
        self._place(lay_out(*self.size, self._instruments, moment, choice))
        for name, instrument in self._instruments.items():
            if name in self._places or name == "curve":  # which keeps the train's trail
                instrument.show(moment)
        self._window.show_scene(scene, view.now_s)
        alarmed = view.alerter == "warning" or view.page.audible or view.banner.urgency != "none"
        if alarmed and not self._alarmed and self.sound.wants_the_terminals_bell:
            self.bell()
        self._alarmed = alarmed

    def _next_frame(self) -> None:
        self._frames += 1
        if self._frames % 2 == 0:
            self.redraw()
        elif "window" in self._places:
            self._window.show_scene(self.session.scene(), self.session.view().now_s)

    def _place(self, places: dict[str, Region]) -> None:
        for name, widget in ("window", self._window), *self._instruments.items():
            if (place := places.get(name)) != self._places.get(name):
                widget.display = place is not None
                if place is not None:
                    widget.styles.offset = place.offset
                    widget.styles.width, widget.styles.height = place.size
        self._places = places

    def action_pause(self) -> None:
        self.session.set_pace(not self.session.pacer.paused, self.session.pacer.compression)
        self.redraw()

    def action_compress(self, factor: float) -> None:
        pacer = self.session.pacer
        compression = min(max(int(pacer.compression * factor), 1), MOST_COMPRESSION)
        self.session.set_pace(pacer.paused, compression)
        self.redraw()

    def action_mute(self) -> None:
        self.sound.muted = not self.sound.muted
        self.notify("Sound is muted." if self.sound.muted else "Sound is on.", timeout=1.5)

    def action_page(self, page: Page) -> None:
        self._choice = self._choice._replace(page="map" if self._choice.page == page else page)
        self.redraw()

    def action_window(self) -> None:
        self._choice = self._choice._replace(window=_NEXT_SIZE[self._choice.window])
        self.redraw()

    def action_reset_counter(self) -> None:
        if feel := self.session.feel():
            self._counter_mp = feel.counter_mp
            self.redraw()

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

"""The cab in a browser, which waits when it loses its trainee."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from textual.app import ComposeResult
from textual.binding import Binding
from textual.screen import ModalScreen
from textual.widgets import Static

from hil.training.lasting_run import LastingRun
from screens.cab.app import CabApp
from screens.cab.session import Session, Words
from screens.elapsed import elapsed
from screens.sound.cab_sound import CabSound
from screens.sound.voices import Sounding
from screens.web.lifeline import Lifeline
from screens.web.sound import BrowserSpeaker


class WaitingSheet(ModalScreen[None]):
    BINDINGS = [Binding("enter,escape,p", "dismiss", "go on")]

    def __init__(self, t_s: float, exam: bool) -> None:
        super().__init__(classes="-hiding" if exam else "")
        self._text = f"Your run is waiting, paused at {elapsed(t_s)}. Press Enter to go on."
        if exam:
            self._text += "\n\nThis is an exam: the cab is hidden, and the break is recorded."

    def compose(self) -> ComposeResult:
        yield Static(self._text, classes="sheet paper")


class ServedCabApp(CabApp):
    CSS_PATH = "../cab/cab.tcss"
    CSS = "WaitingSheet.-hiding { background: $background; }"

    def __init__(self, session: Session, run: LastingRun, lifeline: Lifeline, exam: bool) -> None:
        super().__init__(session)
        self._lasting_run, self._lifeline, self._exam = run, lifeline, exam
        self._covered = self.was_quit = False

    def words(self) -> Words:
        words = super().words()
        return words._replace(pace="PAUSED") if self._lasting_run.waiting else words

    def redraw(self) -> None:
        run, lifeline = self._lasting_run, self._lifeline
        if lifeline.cut.is_set():
            self.exit()
        if lifeline.silence.is_set():
            lifeline.silence.clear()
            if self.session.notice is None:  # else the clock is stopped already
                run.interrupt("the browser fell silent")
        if not (run.waiting and self._exam):
            super().redraw()
        if run.waiting and not self._covered:
            self._covered = True
            self.push_screen(WaitingSheet(run.run.world.now_s, self._exam), self._go_on)

    def play_in_the_browser(self, hear: Callable[[], Sounding], mute_mark: Path) -> None:
        """The file `mute_mark` is there while it is muted, so that a reload leaves it so."""
        self._mute_mark = mute_mark
        self.sound = CabSound(hear, BrowserSpeaker(self._tell_the_page), mute_mark.exists())

    def action_mute(self) -> None:
        super().action_mute()
        with suppress(OSError):
            if self.sound.muted:
                self._mute_mark.touch()
            else:
                self._mute_mark.unlink()

    def _tell_the_page(self, text: str) -> None:
        if self._driver:
            self._driver.write(text)

    async def action_quit(self) -> None:
        self.was_quit = True
        await super().action_quit()

    def _go_on(self, _: None) -> None:
        self._covered = False
        self._lasting_run.go_on()
        self.redraw()

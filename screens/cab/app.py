"""The cab with an engineer in it: passes keys to the control stand."""

from onboard.track.aspects import ASPECTS, indication_of
from screens.cab import stand_moves
from screens.cab.display import CabDisplay
from screens.cab.keys import DRIVING_KEYS, SOFT_KEY_BINDINGS, URGENT_KEYS
from screens.cab.paper_sheet import PaperSheet
from screens.cab.picker import Picker
from screens.cab.radio_menu import GROUND_CREW, SWITCHING_PAGE, RadioMenu
from screens.cab.session import Paper, Session, Words
from screens.cab.set_up import SetUp

HELD_S = {"bail": 10.0}  # a terminal does not say when a key is let go
_REFUSAL_SHOWN_S = 4.0


class CabApp(CabDisplay[Session]):
    BINDINGS = [*DRIVING_KEYS, *SOFT_KEY_BINDINGS, *URGENT_KEYS]
    KEYS = DRIVING_KEYS
    _noticed: Paper | None = None
    _refusal, _refused_s = "", 0.0

    def words(self) -> Words:
        words = super().words()
        if self._refusal and 0 <= self.session.view().now_s - self._refused_s < _REFUSAL_SHOWN_S:
            return words._replace(advice=self._refusal)
        return words

    def redraw(self) -> None:
        super().redraw()
        session, notice = self.session, self.session.notice
        if notice and notice.title != (self._noticed and self._noticed.title):
            session.set_pace(True, 1)
            self.push_screen(PaperSheet(notice), lambda _: session.set_pace(False, 1))
        self._noticed = notice

    def _is_outside(self, control: str) -> bool:
        if outside := control in self.session.outside_controls:
            self._tell(f"No key works {control}: it is on an outside device.")
        return outside

    def _tell(self, words: str) -> None:
        self._refusal, self._refused_s = words, self.session.view().now_s

    def action_move(self, control: str, position: object) -> None:
        if self._is_outside(control):
            return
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

    def action_headlight(self) -> None:
        onward = {"dim": "off", "off": "bright"}
        self.action_move("headlight", onward.get(self.session.controls.headlight, "dim"))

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
        if not self._is_outside(control):
            self.session.hold(control, HELD_S[control])

    def action_blast(self, blast: str) -> None:
        if not self._is_outside("horn"):
            self.session.press(blast)

    def action_press(self, button: str) -> None:
        if not self._is_outside(button):
            self.session.press(button)

    def action_go_back(self) -> None:
        self.session.go_back()
        self.redraw()

    def action_change_view(self) -> None:
        self._tell(self.session.change_view())
        self.redraw()

    def action_call_signal(self) -> None:
        def call(aspect: str | None) -> None:
            if aspect:
                self.session.call_signal(aspect)

        titles: dict[str, str] = {each: indication_of(each).title for each in reversed(ASPECTS)}
        self.push_screen(Picker("CALL THE SIGNAL", titles, classes="aside"), call)

    def action_set_up(self) -> None:
        self.push_screen(SetUp(self.session))

    def action_radio(self) -> None:
        def call(chosen: tuple[str, str] | None) -> None:
            if chosen and chosen[0] in (GROUND_CREW, SWITCHING_PAGE):
                self.session.ask(chosen[1])
            elif chosen:
                self.session.transmit(chosen[1])

        if pages := self.session.calls():
            self.push_screen(RadioMenu(pages), call)

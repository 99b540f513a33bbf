"""The switches that are seldom touched."""

from collections.abc import Sequence

from rich.text import Text
from textual.app import ComposeResult
from textual.binding import Binding
from textual.screen import ModalScreen
from textual.widgets import Input, OptionList

from screens.cab.session import Session

_FLAG = (False, True)
_SETTINGS: dict[str, tuple[str, Sequence[object]]] = {
    "regulating_psi": ("Regulating valve, psi", (70, 75, 80, 85, 90, 95, 100, 105, 110, 114)),
    "cut_out_valve": ("Automatic brake cut-out valve", ("freight", "passenger", "out")),
    "trail": ("Set to trail", _FLAG),
    "isolated": ("Isolated", _FLAG),
    "slow_speed": ("Slow speed control", _FLAG),
    "overspeed_cut_out": ("Overspeed cut out", _FLAG),
    "fence": ("Remotes independent", _FLAG),
    "remote_throttle": ("Remote throttle", range(9)),
    "remote_dynamic": ("Remote dynamic brake", range(9)),
    "ptc_penalty_cut_out": ("PTC penalty brake cut out", _FLAG),
    "ptc_emergency_cut_out": ("PTC emergency brake cut out", _FLAG),
    "ptc_horn_cut_out": ("PTC horn cut out", _FLAG),
}


class SetUp(ModalScreen[None]):
    BINDINGS = [
        Binding("escape,m,q", "dismiss", "close"),
        Binding("right", "turn(1)", "next"),
        Binding("left", "turn(-1)", "previous"),
    ]

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._jobs = {
            "Conductor: press TEST on the rear device": lambda: session.press("eot_test"),
            "Press ARM NOW, or DISARM": lambda: session.press("eot_arm"),
        }

    def compose(self) -> ComposeResult:
        options = OptionList(*map(self._line, _SETTINGS), *self._jobs, classes="sheet")
        options.border_title, options.border_subtitle = (
            "SWITCHES",
            "←/→ or Enter changes · Esc closes",
        )
        yield options
        dials = Input(
            f"{self._session.switches.eot_id:05d}", restrict="[0-9]{0,5}", classes="sheet"
        )
        dials.border_title = "END-OF-TRAIN ID (Tab, type, Enter)"
        yield dials

    def on_input_submitted(self, event: Input.Submitted) -> None:
        self._session.set(eot_id=int(event.value or 0))
        self.dismiss()

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        if job := self._jobs.get(str(event.option.prompt)):
            job()
            self.dismiss()
        else:
            self.action_turn(1)

    def action_turn(self, by: int) -> None:
        options = self.query_one(OptionList)
        if options.highlighted is not None and options.highlighted < len(_SETTINGS):
            name = list(_SETTINGS)[options.highlighted]
            choices, value = _SETTINGS[name][1], self._value(name)
            at = choices.index(value) if value in choices else 0
            if isinstance(choices, range) and not 0 <= at + by < len(choices):
                return  # a handle has stops: one key never goes between idle and notch 8
            self._session.set(**{name: choices[(at + by) % len(choices)]})
            for index, each in enumerate(_SETTINGS):
                options.replace_option_prompt_at_index(index, self._line(each))

    def _value(self, name: str) -> object:
        controls = self._session.controls
        return getattr(controls if hasattr(controls, name) else self._session.switches, name)

    def _line(self, name: str) -> Text:
        value = self._value(name)
        shown = ("no", "YES")[value] if isinstance(value, bool) else value
        outside = " (outside)" * (name in self._session.outside_controls)
        return Text(f"{_SETTINGS[name][0]:<34}{shown}{outside}")

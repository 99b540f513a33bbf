"""The cab with a recording behind it."""

from screens.cab.display import CabDisplay
from screens.cab.keys import REPLAY_KEYS
from screens.cab.session import Replay


class ReplayApp(CabDisplay[Replay]):
    BINDINGS = [*REPLAY_KEYS]
    KEYS = REPLAY_KEYS

    def action_seek(self, by_s: float) -> None:
        self.session.seek(by_s)

    def action_finding(self, onward: bool) -> None:
        self.session.seek_finding(onward)

"""What the display needs of whatever is running behind it."""

from collections.abc import Mapping
from typing import Literal, NamedTuple, Protocol

from firmware_bridge.frames import StandControls, StandSwitches
from hal.feel import Feel
from hal.scene import Scene
from onboard.process import Pacer
from onboard.view import CabView


class GroundCall(NamedTuple):
    words: str
    asks: Literal["move", "hold", "other"]
    aside: str = ""


class Words(NamedTuple):
    """What is said to the engineer, apart from anything that the onboard shows."""

    title: str
    advice: str = ""
    radio: str = ""
    finding: str = ""
    pace: str = ""  # if it is other than the pacer's
    lost: str = ""  # why a lesson can no longer be passed
    call: GroundCall | None = None  # the conductor's, while it is in force


class Paper(NamedTuple):
    title: str
    text: str


class Showing(Protocol):
    """Enough to watch."""

    @property
    def pacer(self) -> Pacer: ...
    @property
    def controls(self) -> StandControls: ...
    def words(self) -> Words: ...
    def view(self) -> CabView: ...
    def scene(self) -> Scene | None: ...
    def feel(self) -> Feel | None: ...
    def set_pace(self, paused: bool, compression: int) -> None: ...
    def papers(self) -> Paper: ...
    async def run(self) -> None: ...


class Session(Showing, Protocol):
    """Enough to drive."""

    @property
    def switches(self) -> StandSwitches: ...
    @property
    def outside_controls(self) -> frozenset[str]:
        """Those on a real device, which no key can work."""

    @property
    def notice(self) -> Paper | None:
        """A lesson's briefing before it begins, and its result once it has ended."""

    def set(self, **settings: object) -> None: ...
    def hold(self, control: str, seconds: float) -> None: ...
    def press(self, button: str) -> None: ...
    def ask(self, job: str) -> None: ...
    def calls(self) -> Mapping[str, Mapping[str, str]]:
        """The radio's calls by name, for each party; the likeliest party comes first."""

    def transmit(self, call: str) -> None: ...
    def call_signal(self, aspect: str) -> None: ...
    def go_back(self) -> None: ...
    def change_view(self) -> str:
        """Between the cab's and the leading car's. Returns what to tell the engineer."""


class Replay(Showing, Protocol):
    def seek(self, by_s: float) -> None: ...
    def seek_finding(self, onward: bool) -> None: ...

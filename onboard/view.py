"""The view: everything that the onboard shows, and all that anything outside it may know of it."""

from collections.abc import Callable
from typing import Annotated, Protocol

from msgspec import Meta, Struct, field

from firmware_bridge.eot import RearPacket
from firmware_bridge.frame import Frame
from firmware_bridge.frames import (
    BrakeStatus,
    LocomotiveStatus,
    RemoteStatus,
    StandControls,
    StandSwitches,
)
from firmware_bridge.office_messages import Aspect, BasicAspect, Position
from onboard import alerter as alerter_device
from onboard import head_of_train
from onboard.events import Event
from onboard.ptc.banner import Banner
from onboard.ptc.enforcement import Curve
from onboard.ptc.speeds import Zone
from onboard.ptc.states import State
from onboard.ptc.targets import Target
from onboard.track.aspects import aspect_told
from onboard.track.database import TrackDatabase


class PageView(Struct, frozen=True):
    prompt: str = ""
    keys: tuple[str, ...] = ()  # the soft keys' labels, from the first
    lines: tuple[str, ...] = ()
    switch: str = ""  # the one that the prompt is about
    audible: bool = False


class SignalView(Struct, frozen=True):
    id: str
    mp: float
    aspect: BasicAspect | None = None  # None: its wayside is silent
    full_aspect: str = ""  # where `aspect` only stands in for it

    @property
    def shown(self) -> Aspect | None:
        return aspect_told(self.aspect, self.full_aspect)


class SwitchView(Struct, frozen=True):
    id: str
    mp: float
    position: Position | None = None


class OutlookView(Struct, frozen=True):
    sign: Annotated[int, Meta(ge=-1, le=1)] = 1
    targets: tuple[Target, ...] = ()  # nearest first
    zones: tuple[Zone, ...] = ()
    signals: tuple[SignalView, ...] = ()
    switches: tuple[SwitchView, ...] = ()
    work_zones: tuple[tuple[float, float], ...] = ()
    blocking_switch: SwitchView | None = None
    needed: Position | None = None  # how that switch must lie, if the move trails through it

    @property
    def stop(self) -> Target | None:
        return next((target for target in self.targets if target.mph == 0), None)


class LazyCurve:
    """The braking curve, which is worked out only if it is asked for."""

    def __init__(self, work_out: Callable[[], Curve] = Curve.standing) -> None:
        self._work_out = work_out
        self._curve: Curve | None = None

    def __call__(self) -> Curve:
        self._curve = self._curve or self._work_out()
        return self._curve


class Ahead(Struct, frozen=True):
    """The train on its track, while PTC is active."""

    lead_mp: float
    tail_mp: float
    track: str = ""
    shoving: bool = False
    outlook: OutlookView = OutlookView()
    curve: LazyCurve = field(default_factory=LazyCurve)


class Bus:
    """The latest frame of each kind that the onboard has heard or sent."""

    def __init__(self, frames: tuple[Frame, ...] = (), lost: tuple[type[Frame], ...] = ()) -> None:
        self._frames, self._lost = frames, lost

    def hears(self, *kinds: type[Frame]) -> bool:
        heard = set(map(type, self._frames))
        return all(kind in heard and kind not in self._lost for kind in kinds)

    def listed(self) -> list[tuple[Frame, bool]]:
        """By identifier, each with whether it is lost."""
        frames = sorted(self._frames, key=lambda frame: frame.ID)
        return [(frame, type(frame) in self._lost) for frame in frames]


class CabView(Struct, frozen=True, kw_only=True):
    """Its frames are shared, and are only to be read."""

    database: TrackDatabase
    now_s: float = 0.0
    ready: bool = True  # it has heard from everything that it will
    clock: str = ""
    stand: StandControls = field(default_factory=StandControls)
    switches: StandSwitches = field(default_factory=StandSwitches)
    air: BrakeStatus | None = None  # each device's reading is None while it is silent
    locomotive: LocomotiveStatus | None = None
    remote: RemoteStatus | None = None
    rear: RearPacket | None = None
    eot_status: head_of_train.Status = "disarmed"
    alerter: alerter_device.State = "idle"
    alerter_in_s: float = 0.0
    overspeed: bool = False
    cab_signal: bool = False
    troubles: tuple[str, ...] = ()
    office_errors: int = 0
    application: str | None = None  # why a safety device has the brakes on
    emergency: bool = False
    recovery: str = ""
    state: State = State.CUT_OUT
    banner: Banner = Banner()
    page: PageView = PageView()
    depart_flag: bool = False
    speed_mph: Annotated[float, Meta(ge=0, le=1000)] = 0.0
    speed_valid: bool = False
    head_mp: float | None = None
    position_sigma_ft: float = 0.0
    limit: Zone | None = None
    ahead: Ahead | None = None
    has_remotes: bool = False
    events: tuple[Event, ...] = ()  # the latest
    event_count: int = 0  # since it started
    bus: Bus = field(default_factory=Bus)
    unsaid: frozenset[str] = frozenset()  # the fields that an outside onboard has not given


class ViewPort(Protocol):
    """The one way in which the onboard is seen, in this process or from another."""

    def view(self) -> CabView: ...
    def news(self) -> list[Event]:
        """The events that its views have brought since this was last asked."""

"""Everything that a cab display may show: what the onboard knows, and no more."""

from collections.abc import Callable
from dataclasses import dataclass

from firmware_bridge.eot import RearPacket
from firmware_bridge.frame import Frame
from firmware_bridge.frames import (
    BrakeStatus,
    LocomotiveStatus,
    RemoteStatus,
    StandControls,
    StandSwitches,
)
from onboard import alerter, head_of_train
from onboard.computer import OnboardComputer
from onboard.events import Event
from onboard.ptc.banner import Banner
from onboard.ptc.dialog.page import Page
from onboard.ptc.enforcement import Curve
from onboard.ptc.protection import Protection
from onboard.ptc.reports import clock
from onboard.ptc.speeds import Zone
from onboard.ptc.states import State
from onboard.ptc.targets import Outlook
from onboard.track.database import TrackDatabase


@dataclass(frozen=True)
class Ahead:
    """The train on its track, while PTC is active."""

    lead_mp: float
    tail_mp: float
    track: str
    shoving: bool
    outlook: Outlook
    curve: Callable[[], Curve]  # worked out only if it is asked for


@dataclass(frozen=True)
class CabView:
    now_s: float
    clock: str
    stand: StandControls
    switches: StandSwitches
    air: BrakeStatus | None  # each device's reading is None while it is silent
    locomotive: LocomotiveStatus | None
    remote: RemoteStatus | None
    rear: RearPacket | None
    eot_status: head_of_train.Status
    alerter: alerter.State
    alerter_in_s: float
    overspeed: bool
    cab_signal: bool
    troubles: tuple[str, ...]
    application: str | None  # why a safety device has the brakes on
    emergency: bool
    recovery: str
    state: State
    banner: Banner
    page: Page
    depart_flag: bool
    speed_mph: float
    speed_valid: bool
    head_mp: float | None
    limit: Zone | None
    ahead: Ahead | None
    database: TrackDatabase
    figures: dict[str, int]
    has_remotes: bool
    events: tuple[Event, ...]
    bus: list[tuple[Frame, bool]]  # the latest frame of each kind, and whether it is lost


def view_of(computer: OnboardComputer) -> CabView:
    ptc, navigator, brakes = computer.ptc, computer.navigator, computer.brakes
    emergency = brakes.emergency.cause is not None
    latch = brakes.emergency if emergency else brakes.penalty
    return CabView(
        now_s=ptc.now_s,
        clock=clock(status) if (status := ptc.office.status) else "NO OFFICE",
        stand=computer.cab.stand,
        switches=computer.cab.switches,
        air=computer.inbox.fresh(BrakeStatus),
        locomotive=computer.inbox.fresh(LocomotiveStatus),
        remote=computer.inbox.fresh(RemoteStatus),
        rear=computer.head_of_train.rear,
        eot_status=computer.head_of_train.status,
        alerter=computer.alerter.state,
        alerter_in_s=computer.alerter.penalty_in_s,
        overspeed=computer.overspeed.warning,
        cab_signal=computer.cab_signal.warning,
        troubles=computer.health.troubles,
        application=latch.cause,
        emergency=emergency,
        recovery=latch.next_step,
        state=ptc.state,
        banner=computer.banner,
        page=computer.conversation.page,
        depart_flag=ptc.departure_test_due and ptc.state == State.INITIALISING,
        speed_mph=navigator.speed_mph,
        speed_valid=navigator.speed_valid,
        head_mp=navigator.head_mp,
        limit=ptc.limit,
        ahead=_ahead(ptc.protection) if ptc.protection and ptc.state == State.ACTIVE else None,
        database=ptc.database,
        figures=ptc.train.figures if ptc.train else {},
        has_remotes=ptc.train is not None
        and any(each.role in ("remote", "helper") for each in ptc.train.blocks),
        events=tuple(computer.log.recent),
        bus=sorted(
            [*computer.inbox.everything(), *((each, False) for each in computer.commands)],
            key=lambda each: each[0].ID,
        ),
    )


def _ahead(protection: Protection) -> Ahead:
    locator = protection.locator
    return Ahead(
        locator.lead_mp,
        locator.tail_mp,
        locator.track,
        locator.shoving,
        protection.outlook,
        protection.curve,
    )

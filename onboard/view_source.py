"""Makes the view of an onboard computer in this process."""

from functools import partial

from firmware_bridge.frames import BrakeStatus, LocomotiveStatus, RemoteStatus
from onboard.computer import OnboardComputer
from onboard.health import VITAL
from onboard.ptc.enforcement import curve_of
from onboard.ptc.protection import Protection
from onboard.ptc.reports import clock
from onboard.ptc.states import State
from onboard.ptc.targets import Outlook, Seen
from onboard.view import (
    Ahead,
    Bus,
    CabView,
    LazyCurve,
    OutlookView,
    PageView,
    SignalView,
    SwitchView,
)


class ViewSource:
    """The parts that change only at a look or with the page are made once for each."""

    def __init__(self, computer: OnboardComputer) -> None:
        self._computer, self.news = computer, computer.log.take
        self._page, self._page_view = computer.conversation.page, PageView()
        self._outlook: Outlook | None = None
        self._outlook_view, self._curve = OutlookView(), LazyCurve()

    def view(self) -> CabView:
        computer = self._computer
        ptc, navigator, inbox = computer.ptc, computer.navigator, computer.inbox
        emergency, status = computer.brakes.emergency.cause is not None, ptc.office.status
        latch = computer.brakes.emergency if emergency else computer.brakes.penalty
        if (page := computer.conversation.page) is not self._page:
            self._page = page
            self._page_view = PageView(
                page.prompt, tuple(page.keys), page.lines, page.switch, page.audible
            )
        return CabView(
            database=ptc.database,
            now_s=ptc.now_s,
            ready=ptc.now_s > 0 or self._has_heard_everything(),
            clock=clock(status) if status else "NO OFFICE",
            stand=computer.cab.stand,
            switches=computer.cab.switches,
            air=inbox.fresh(BrakeStatus),
            locomotive=inbox.fresh(LocomotiveStatus),
            remote=inbox.fresh(RemoteStatus),
            rear=computer.head_of_train.rear,
            eot_status=computer.head_of_train.status,
            alerter=computer.alerter.state,
            alerter_in_s=computer.alerter.penalty_in_s,
            overspeed=computer.overspeed.warning,
            cab_signal=computer.cab_signal.warning,
            troubles=computer.health.troubles,
            office_errors=ptc.office.errors,
            application=latch.cause,
            emergency=emergency,
            recovery=computer.brakes.emergency.next_step or computer.brakes.penalty.next_step,
            state=ptc.state,
            banner=computer.banner,
            page=self._page_view,
            depart_flag=ptc.departure_test_due and ptc.state == State.INITIALISING,
            speed_mph=navigator.speed_mph,
            speed_valid=navigator.speed_valid,
            head_mp=navigator.head_mp,
            position_sigma_ft=navigator.sigma_ft,
            limit=ptc.limit,
            ahead=self._ahead(ptc.protection) if ptc.protection and ptc.active else None,
            has_remotes=ptc.train is not None and ptc.train.has_remotes,
            events=computer.log.recent,
            event_count=computer.log.count,
            bus=Bus((*inbox.everything, *computer.commands), inbox.lost_kinds),
        )

    def _has_heard_everything(self) -> bool:
        ptc = self._computer.ptc
        protected = not ptc.active or ptc.protection is not None
        heard = all(self._computer.inbox.latest(kind) for kind in VITAL)
        return heard and protected and ptc.office.status is not None

    def _ahead(self, protection: Protection) -> Ahead:
        if protection.outlook is not self._outlook:
            self._outlook, self._outlook_view = protection.outlook, _view_of(protection.outlook)
            predictor = protection.predictor.as_it_is_now()
            self._curve = LazyCurve(partial(curve_of, predictor, self._computer.rules))
        at = protection.locator
        return Ahead(at.lead_mp, at.tail_mp, at.track, at.shoving, self._outlook_view, self._curve)


def _signal_view(seen: Seen) -> SignalView:
    signal, aspect = seen
    if aspect is None:
        return SignalView(signal.id, signal.mp)
    basic = seen.indication.basic
    return SignalView(signal.id, signal.mp, basic, "" if aspect == basic else aspect)


def _view_of(outlook: Outlook) -> OutlookView:
    blocking = outlook.blocking_switch
    return OutlookView(
        outlook.sign,
        tuple(outlook.targets),
        tuple(outlook.zones),
        tuple([_signal_view(each) for each in outlook.signals]),
        tuple([SwitchView(switch.id, switch.mp, lies) for switch, lies in outlook.passages]),
        tuple(outlook.work_zones),
        SwitchView(blocking.id, blocking.mp) if blocking else None,
        outlook.needed,
    )

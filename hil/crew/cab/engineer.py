"""The automatic engineer: reads the road each second, and turns to the job that is next."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from math import inf

import msgspec

from hal.scene import Scene
from hil.crew.cab import running
from hil.crew.cab.book import book_of
from hil.crew.cab.brake_tests import BrakeTests
from hil.crew.cab.conductor import Conductor
from hil.crew.cab.controls import Keys, Permissions, Stand
from hil.crew.cab.hand_brakes import HandBrakes
from hil.crew.cab.handles import Handles
from hil.crew.cab.horn import Horn
from hil.crew.cab.limits import STOP_SHORT_FT, Mark
from hil.crew.cab.listener import Listener
from hil.crew.cab.paperwork import Paperwork
from hil.crew.cab.plan import plan_for
from hil.crew.cab.ptc_keys import Bearings
from hil.crew.cab.road import Road
from hil.crew.cab.road_ahead import RoadAhead
from hil.crew.cab.seat import Seat
from hil.crew.cab.stalls import Stalls
from hil.crew.cab.standing import Standing
from hil.crew.cab.starting import Starting
from hil.crew.cab.stopping import Stopping
from hil.crew.cab.switching import Switching
from hil.crew.cab.train_estimate import TrainEstimate
from hil.crew.cab.under_way import UnderWay
from hil.crew.procedure import Procedure, Step
from hil.files.consists.switched import consist_told
from onboard.head_of_train import FAILURES
from onboard.track.features import SIGNS
from onboard.units import FPS_PER_MPH, FT_PER_MILE
from onboard.view import CabView

HEAVY_AIR_PSI = 18.0  # CSX 5559 A.4
STOPS_WITHIN_FT, LEAST_STOPPING_FPS2 = 6000.0, 0.25  # when told to stop where it can; ours


class Engineer:
    """It knows only what its window, papers, radio and displays tell it."""

    def __init__(
        self,
        stand: Stand,
        keys: Keys,
        window: Callable[[], Scene],
        paperwork: Paperwork,
        permissions: Permissions,
        conductor: Conductor,
    ) -> None:
        self._stand, self._window, self._paperwork = stand, window, paperwork
        self._keys = keys
        self._permissions, self._conductor = permissions, conductor
        self._estimate = TrainEstimate(paperwork.consist, paperwork.start.rail)
        self._handles = Handles(stand, self._estimate, book_of(paperwork.rules))
        self._road = Road(paperwork.chart)
        self.heard = Listener()
        self._road_ahead = RoadAhead(paperwork, self._estimate, permissions, self.heard.calls)
        self._tests = BrakeTests(
            paperwork.start.tests_due, self._handles, keys, conductor, self.heard
        )
        seat = self._seat = Seat(self._handles, self._estimate, SIGNS[paperwork.start.direction])
        hand_brakes = HandBrakes(conductor)
        self._stalls, self._stopping = Stalls(seat, hand_brakes), Stopping(seat, hand_brakes)
        self._under_way = UnderWay(seat, self._stalls, self._stopping)
        self._starting = Starting(seat, hand_brakes, self._stalls, self._under_way.run)
        self._switching = Switching(seat, paperwork, conductor, self.heard, hand_brakes)
        self._standing = Standing(
            seat, hand_brakes, self._stalls, self._tests, self._switching, conductor, self.heard
        )
        self._horn = Horn()
        self._procedure = Procedure(self._drive)
        self._recovering = False

    def step(self, view: CabView, needs_ptc: bool) -> None:
        """Called each second."""
        seat = self._seat
        if view.air is None:
            return
        self._take_new_papers()
        if self._switching.job:  # the device may be on cars that are left, or on none
            view = msgspec.structs.replace(view, rear=None)
        estimate, scene = self._estimate, self._look_forward(view)
        head_mp, sign = scene.head_mp, scene.sign
        seat.limits = limits = self._road_ahead.read(scene, view, self._handles.undercharge_psi)
        limits.marks.extend(Mark(0.0, mph) for mph in self._equipment_mph(view))
        work_ft = None if self._switching.job else self._switching.room_ft(head_mp)
        if work_ft is not None and work_ft > 0:
            limits.marks.append(Mark(work_ft + STOP_SHORT_FT / 2, 0.0))
        if view.ahead and view.head_mp is not None:
            head_mp = view.head_mp  # its targets are measured from there
        view = seat.view = msgspec.structs.replace(
            view,
            database=self._paperwork.chart,
            head_mp=head_mp,
            limit=view.limit or limits.governing,
        )
        seat.plan = plan_for(view, estimate, self._road, self._handles.book, sign, limits)
        seat.needs_ptc = needs_ptc
        self._plan_to_stop_if_told(at_the_work=work_ft is not None and work_ft <= 0)
        if self._switching.in_hand and not (self._switching.job or self._recovering):
            self._procedure = Procedure(self._drive)
        if self._others_have_the_brakes:
            return
        if self._stand.controls.headlight == "off":
            self._stand.set(headlight="bright")
        self._handles.watch(view)
        if view.speed_mph > 0.3:
            heavy = self._handles.reduction_psi >= HEAVY_AIR_PSI - 1 or seat.dynamic_lost
            heavy = (heavy or bool(view.application)) and estimate.makeup.freight
            seat.stopped_hard = heavy and self._road.steep(head_mp)
        effort_klb = running.total_effort_klb(view)
        estimate.learn(view.speed_mph, seat.plan.grade, effort_klb, self._handles.working_psi)
        estimate.watch_load_meter(view.speed_mph, view.stand.dynamic, effort_klb)
        meter, notch = view.locomotive, view.stand.throttle
        if meter and notch and self._handles.load_settled and not meter.wheel_slip:
            estimate.power.watch_load_meter(view.speed_mph, notch, meter.effort_klb)
        if self._switching.job and view.stand.reverser == "reverse":  # the rear leads
            head_mp, sign = head_mp - sign * estimate.length_ft / FT_PER_MILE, -sign
        self._stand.set(horn=self._horn.wanted(view, head_mp, sign, estimate.gain_fps2))
        if view.application and not self._recovering:
            self._switching.interrupt()
            self._procedure, self._recovering = Procedure(self._recover), True
        self._procedure.advance()
        self._switching.nurse_the_bad_order()
        running.sand(view, estimate, self._handles)

    @property
    def bearings(self) -> Bearings:
        whereabouts = self._road_ahead.whereabouts
        return Bearings(whereabouts.track, self._seat.facing, whereabouts.seen)

    @property
    def sees_a_red_flag(self) -> bool:
        return self._road_ahead.red_flag_in_sight

    @property
    def wants_restricted(self) -> bool | None:
        """PTC's restricted mode, on or off. None until it has switched."""
        return self._switching.restricted

    def _take_new_papers(self) -> None:
        words, self.heard.makeup = self.heard.makeup, ""
        if words and (consist := consist_told(words, self._paperwork.car_lists)):
            self._paperwork = replace(self._paperwork, consist=consist)
            self._estimate.take_papers(consist)
            self._road_ahead.take_papers(self._paperwork)

    def _look_forward(self, view: CabView) -> Scene:
        """While the train moves backward the scene is from its rear, which tells only the place."""
        scene, meter = self._window(), view.locomotive
        self._seat.sight_ft = scene.sight_ft
        backing = view.stand.reverser == "reverse" or (meter is not None and meter.speed_mph < -0.3)
        if scene.sign != self._seat.facing and backing:
            head_mp = scene.head_mp + self._seat.facing * self._estimate.length_ft / FT_PER_MILE
            switches = tuple(e for e in scene.things if e.kind == "switch" and self._switching.job)
            return msgspec.structs.replace(
                scene, head_mp=head_mp, sign=self._seat.facing, things=switches
            )
        self._seat.facing = scene.sign
        return scene

    def _equipment_mph(self, view: CabView) -> list[float]:
        book, heard = self._handles.book, self.heard
        untelemetered = view.eot_status in FAILURES and self._estimate.makeup.needs_telemetry
        speeds = (
            heard.car_mph,
            book.after_silent_detector_mph if heard.after_silence else inf,
            book.without_telemetry_mph if untelemetered else inf,
        )
        return [mph for mph in speeds if mph < inf]

    def _plan_to_stop_if_told(self, at_the_work: bool) -> None:
        """For the radio, an inspection or the loss of PTC: promptly, but at no one place."""
        seat = self._seat
        told = self._permissions.wants_a_stop or self.heard.inspection_due or seat.limits.held
        if not (told or at_the_work) and self._switching.cleared:
            seat.stopping_fps2 = 0.0
            return
        plan, speed_fps = seat.plan, seat.view.speed_mph * FPS_PER_MPH
        seat.stopping_fps2 = rate_fps2 = max(
            seat.stopping_fps2, speed_fps**2 / (2 * STOPS_WITHIN_FT), LEAST_STOPPING_FPS2
        )
        seat.plan = replace(
            plan,
            wanted_fps2=min(plan.wanted_fps2, -rate_fps2),
            stop_in_ft=min(plan.stop_in_ft, STOP_SHORT_FT - 1 + speed_fps**2 / (2 * rate_fps2)),
            slowing=True,
        )

    @property
    def _others_have_the_brakes(self) -> bool:
        """For ground work that it did not ask for, or a test that someone else is to make."""
        seat, its_own = self._seat, self.heard.noting or self._switching.in_hand
        if not seat.stopped or seat.view.application or self._recovering or its_own:
            return False
        return self._conductor.busy() or self._tests.next_due in self._paperwork.left_to_others

    def _drive(self) -> Step:
        if self._switching.in_hand:
            return self._switching.follow, self._drive
        depart = (
            partial(self._standing.wait, self._road_ahead.whereabouts),
            self._starting.release,
            self._starting.start,
        )
        return (
            depart if self._seat.stopped else self._under_way.run,
            self._stopping.stop,
            self._drive,
        )

    def _recover(self) -> Step:
        emergency = self._seat.view.emergency

        def carry_on() -> Step:
            self._recovering = False
            if emergency:
                self._switching.after_an_emergency()
            return self._drive

        if emergency and self._paperwork.work and not self._seat.stopped:
            self._keys.press(["eot_emergency"])  # CSX 5653 D
        return self._stopping.recover, carry_on

"""The automatic engineer: stands, starts, runs and stops (CSX 5551 to 5559)."""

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
from hil.crew.cab.handles import Handles
from hil.crew.cab.horn import Horn
from hil.crew.cab.limits import RESTRICTED_MPH, STOP_SHORT_FT, Limits, Mark
from hil.crew.cab.listener import Listener
from hil.crew.cab.paperwork import Paperwork
from hil.crew.cab.plan import Plan, plan_for
from hil.crew.cab.ptc_keys import Bearings
from hil.crew.cab.road import Road
from hil.crew.cab.road_ahead import PULL_UP_FT, RoadAhead
from hil.crew.cab.train_estimate import TrainEstimate
from hil.crew.procedure import SECOND, Procedure, Step, until, wait
from onboard.head_of_train import FAILURES
from onboard.ptc.states import State
from onboard.track.features import SIGNS
from onboard.units import FPS_PER_MPH, FT_PER_MILE, GRAVITY_FPS2
from onboard.view import CabView

STARTING_MPH = 2.0  # CSX 5551
HEAVY_AIR_PSI = 18.0  # CSX 5559 A.4
LAST_REDUCTIONS_S = 12.0  # between them, so that air is still exhausting at the stop; ours
CHARGED_WITHIN_PSI, CHARGED_CFM = 15.0, 60.0  # CSX 5202
LONGEST_RECHARGE_S = 1200.0
STEEP_RECHARGE_S = 600.0
STALLED_AFTER_S = 180
MOTORS_COOL_S = 1200.0  # CSX 5404 B
# The rest of those for starting on a climb are ours.
TAKE_THE_WEIGHT_S = 90  # time to reach notch 8, and to set the remotes
HAND_BRAKES_OFF_PER_S = 2  # slowly enough that each car's slack runs out alone
MOVING_OFF_MPH = 0.7  # more than a locomotive shows as it takes up slack
HEAVIER_PER_STALL = 0.25  # how much more than its paperwork a train is then taken to need
CRAWLING_MPH = 3.0
PROGRESS_EVERY_S = 40.0
LEAST_GAIN_MPH = 0.03  # in that time; less is a stall
TRY_AGAIN_AFTER_S = 1800.0  # when it has stalled twice, though the paperwork says it should go
GRIPS_AT_A_CRAWL = 1.25  # shoe friction, against that at speed
WORTH_MOVING_FT = 1400.0
STOPS_WITHIN_FT, LEAST_STOPPING_FPS2 = 6000.0, 0.25  # when told to stop where it can; ours
CLEAR_OF_IT_FT = 100.0  # the least that it means to leave before an obstruction
BRAKES_APPLY_S = 12.0  # ours
PRESSED_FPS2 = 0.15  # to slow harder than this, there is no time to change over to dynamic; ours


class Engineer:
    """It knows only what its window, papers, radio and displays tell it."""

    view: CabView
    plan: Plan
    _limits: Limits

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
        self._permissions, self._conductor = permissions, conductor
        self._estimate = TrainEstimate(paperwork.consist, paperwork.start.rail)
        self._handles = Handles(stand, self._estimate, book_of(paperwork.rules))
        self._road = Road(paperwork.chart)
        self._road_ahead = RoadAhead(paperwork, self._estimate, permissions)
        self.heard = Listener()
        self._tests = BrakeTests(
            paperwork.start.tests_due, self._handles, keys, conductor, self.heard
        )
        self._facing = SIGNS[paperwork.start.direction]
        self._stopping_fps2 = 0.0  # while it has been told to stop
        self._stopped_hard = False  # on a steep grade, and not yet got away
        self._horn = Horn()
        self._procedure = Procedure(self._drive)
        self._dynamic_lost = self._recovering = self._cleared = self._hand_brakes = False
        self._stalls = 0  # since it last got away
        self._rest_until_s = 0.0
        self._labouring_from: tuple[float, float] | None = None  # the time, and the speed

    def step(self, view: CabView, needs_ptc: bool) -> None:
        """Called each second."""
        if view.air is None:
            return
        estimate, scene = self._estimate, self._look_forward(view)
        head_mp, sign = scene.head_mp, scene.sign
        self._limits = limits = self._road_ahead.read(scene, view, self._handles.undercharge_psi)
        limits.marks.extend(Mark(0.0, mph) for mph in self._equipment_mph(view))
        if view.ahead and view.head_mp is not None:
            head_mp = view.head_mp  # its targets are measured from there
        view = self.view = msgspec.structs.replace(
            view,
            database=self._paperwork.chart,
            head_mp=head_mp,
            limit=view.limit or limits.governing,
        )
        self.plan = plan_for(view, estimate, self._road, self._handles.book, sign, limits)
        self._cleared = view.state == State.ACTIVE or not needs_ptc
        self._plan_to_stop_if_told()
        if self._others_have_the_brakes:
            return
        if self._stand.controls.headlight == "off":
            self._stand.set(headlight="bright")
        self._handles.watch(view)
        if view.speed_mph > 0.3:
            heavy = self._handles.reduction_psi >= HEAVY_AIR_PSI - 1 or self._dynamic_lost
            heavy = (heavy or bool(view.application)) and estimate.makeup.freight
            self._stopped_hard = heavy and self._road.steep(head_mp)
        effort_klb = running.total_effort_klb(view)
        estimate.learn(view.speed_mph, self.plan.grade, effort_klb, self._handles.working_psi)
        estimate.watch_load_meter(view.speed_mph, view.stand.dynamic, effort_klb)
        meter, notch = view.locomotive, view.stand.throttle
        if meter and notch and self._handles.load_settled and not meter.wheel_slip:
            estimate.power.watch_load_meter(view.speed_mph, notch, meter.effort_klb)
        self._stand.set(horn=self._horn.wanted(view, head_mp, sign, estimate.gain_fps2))
        if view.application and not self._recovering:
            self._procedure, self._recovering = Procedure(self._recover), True
        self._procedure.advance()
        running.sand(view, estimate, self._handles)

    @property
    def bearings(self) -> Bearings:
        whereabouts = self._road_ahead.whereabouts
        return Bearings(whereabouts.track, self._facing, whereabouts.seen)

    @property
    def sees_a_red_flag(self) -> bool:
        return self._road_ahead.red_flag_in_sight

    def _look_forward(self, view: CabView) -> Scene:
        """While the train moves backward the scene is from its rear, which tells only the place."""
        scene, meter = self._window(), view.locomotive
        backing = view.stand.reverser == "reverse" or (meter is not None and meter.speed_mph < -0.3)
        if scene.sign != self._facing and backing:
            head_mp = scene.head_mp + self._facing * self._estimate.length_ft / FT_PER_MILE
            return msgspec.structs.replace(scene, head_mp=head_mp, sign=self._facing, things=())
        self._facing = scene.sign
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

    def _plan_to_stop_if_told(self) -> None:
        """For the radio, an inspection or the loss of PTC: promptly, but at no one place."""
        told = self._permissions.wants_a_stop or self.heard.inspection_due or self._limits.held
        if not told and self._cleared:
            self._stopping_fps2 = 0.0
            return
        plan, speed_fps = self.plan, self.view.speed_mph * FPS_PER_MPH
        self._stopping_fps2 = rate_fps2 = max(
            self._stopping_fps2, speed_fps**2 / (2 * STOPS_WITHIN_FT), LEAST_STOPPING_FPS2
        )
        self.plan = replace(
            plan,
            wanted_fps2=min(plan.wanted_fps2, -rate_fps2),
            stop_in_ft=min(plan.stop_in_ft, STOP_SHORT_FT - 1 + speed_fps**2 / (2 * rate_fps2)),
            slowing=True,
        )

    @property
    def _others_have_the_brakes(self) -> bool:
        """For ground work that it did not ask for, or a test that someone else is to make."""
        if not self._stopped or self.view.application or self._recovering or self.heard.noting:
            return False
        return self._conductor.busy() or self._tests.next_due in self._paperwork.left_to_others

    @property
    def _stopped(self) -> bool:
        return self.view.speed_mph < 0.1

    @property
    def _may_go(self) -> bool:
        stop = self.view.ahead.outlook.stop if self.view.ahead else None
        answerable = self.view.page.switch in self.bearings.switches
        unasked = stop is not None and stop.ask == "switch" and not answerable
        least_ft = PULL_UP_FT if unasked else WORTH_MOVING_FT
        if (draw_up := self._limits.draw_up) and self.plan.stop_in_ft >= draw_up.room_ft - 1:
            least_ft = draw_up.near_enough_ft
        rested = self.view.now_s >= self._rest_until_s
        free = not self._stopping_fps2 and not self._tests.next_due
        return free and self.plan.stop_in_ft > least_ft and rested and self._can_start

    @property
    def _can_start(self) -> bool:
        return self._estimate.ceiling(self.plan.grade, 0).lifts

    @property
    def _needs_hand_brakes(self) -> bool:
        return GRAVITY_FPS2 * abs(self.plan.grade) > self._estimate.independent_fps2

    def _drive(self) -> Step:
        depart = self._stand_still, self._release_standing, self._start
        return depart if self._stopped else self._run, self._stop, self._drive

    def _stand_still(self) -> Step:
        def hold() -> None:
            self._stand.set(reverser="neutral")
            if self._cleared and self._estimate.cars:  # the departure test needs a charged pipe
                self._handles.reduce_to(self._handles.book.holding_psi)
            if not self._stopped or (self.plan.grade > 0 and self._needs_hand_brakes):
                self._secure(True)

        self._handles.idle()
        self._stand.set(dynamic=0, independent=1)
        return (
            until(lambda: self._may_go, (self._ground_work, hold, SECOND)),
            lambda: self._stand.set(reverser="forward"),
        )

    def _ground_work(self) -> Step:
        if not self._stopped:
            return None
        if self._tests.next_due and self._cleared:
            self._stand.set(reverser="neutral")
            self._secure(self._hand_brakes or self._needs_hand_brakes)
            return self._tests.make
        if self.heard.inspection_due and self._stand.controls.reverser == "neutral":
            return self._conductor.have("inspect")
        return None

    def _secure(self, on: bool) -> None:
        if on != self._hand_brakes:
            self._hand_brakes = on
            self._conductor.set_hand_brakes(on)

    def _release_standing(self) -> Step:
        """On a grade that the locomotives cannot hold, recharge on hand brakes (CSX 5559 A.6)."""
        handles, estimate = self._handles, self._estimate
        if self._needs_hand_brakes or self._stopped_hard:
            self._secure(True)
        release = (
            lambda: handles.reduce_to(handles.full_service_psi),
            until(lambda: handles.quiet_s >= handles.book.quiet_before_standing_release_s),
            handles.release,
            wait(estimate.release_s + 10),
        )
        return (
            release if handles.reduction_psi else None,
            until(self._charged, most_s=LONGEST_RECHARGE_S * 6),
            self._recharge_fully,
        )

    def _recharge_fully(self) -> Step:
        """Remotes make the gauges look charged before the reservoirs are."""
        handles, steep = self._handles, self._hand_brakes and not self._estimate.passenger
        least_s = STEEP_RECHARGE_S if steep else 0.0

        def recharged() -> bool:
            waited_s = handles.now_s - handles.released_s
            return waited_s >= LONGEST_RECHARGE_S or (handles.recharged and waited_s >= least_s)

        needs_air_soon = self.plan.worst_grade < -0.005 or self.plan.stop_in_ft < 2 * FT_PER_MILE
        return until(recharged) if needs_air_soon else None

    def _charged(self) -> bool:
        air, rear = self.view.air, self.view.rear
        least_psi = self._stand.switches.regulating_psi - CHARGED_WITHIN_PSI
        at_rear = rear is None or rear.pressure_psi >= least_psi
        return (
            air is not None and air.flow_cfm <= CHARGED_CFM and air.bp_psi >= least_psi and at_rear
        )

    def _start(self) -> Step:
        holding_fps2 = self._estimate.drag_fps2(self.plan.grade, 0)
        return (
            partial(self._set_air_for_the_descent, holding_fps2),
            partial(self._take_the_weight, holding_fps2),
        )

    def _set_air_for_the_descent(self, holding_fps2: float) -> Step:
        """Most of what it will need, while the hand brakes still hold it."""
        handles, estimate = self._handles, self._estimate
        unheld_fps2 = -holding_fps2 - estimate.dynamic_fps2(10)

        def reduce_further() -> Step:
            if GRIPS_AT_A_CRAWL * estimate.air_fps2(handles.reduction_psi + 2) >= unheld_fps2:
                return None
            handles.reduce_by(2)
            return wait(running.BETWEEN_REDUCTIONS_S)

        ordered = self._stopped_hard and self.plan.descending  # CSX 5559 A.6
        would_stick = (
            GRIPS_AT_A_CRAWL * estimate.air_fps2(self._handles.book.first_psi) > -holding_fps2
        )
        if not self._hand_brakes or ((unheld_fps2 <= 0 or would_stick) and not ordered):
            return None
        handles.reduce_by(0)
        return wait(estimate.release_s), (reduce_further,) * 5

    def _take_the_weight(self, holding_fps2: float) -> Step:
        """Before letting go (CSX 5651)."""
        estimate, handles, climb = self._estimate, self._handles, self.plan.grade > 0
        needed_fps2 = holding_fps2 * (1 + HEAVIER_PER_STALL * self._stalls * climb)

        def taken() -> bool:
            effort_fps2 = running.total_effort_klb(self.view) * estimate.fps2_per_klb
            most = estimate.ceiling(self.plan.grade, 0).notch
            no_more = self.view.stand.throttle >= most and handles.load_settled
            return effort_fps2 >= (holding_fps2 if no_more else needed_fps2) - 0.04

        def pull() -> None:
            running.pull(self.view, self.plan, needed_fps2 + 0.1, estimate, handles)

        def let_go() -> Step:
            if not taken():
                return self._stall
            return (
                partial(self._stretch, estimate.cars) if self._hand_brakes and climb else None,
                lambda: self._secure(False),
                lambda: self._stand.set(independent=0),
                partial(self._ease_away, needed_fps2),
            )

        return until(taken, (pull, SECOND), most_s=TAKE_THE_WEIGHT_S), let_go

    def _stretch(self, cars_left: int) -> Step:
        """Let go all at once, the cars would run back together and snatch at the head end."""
        if cars_left <= 0 or self.view.speed_mph > MOVING_OFF_MPH:
            return None
        self._conductor.leave_hand_brakes(cars_left)
        return SECOND, partial(self._stretch, cars_left - HAND_BRAKES_OFF_PER_S)

    def _stall(self) -> None:
        """Has the train held where it is, to try again with more power."""
        self._stalls += 1
        self._labouring_from, self._estimate.power.too_little_klb = None, 0.0
        self._rest_until_s = self.view.now_s + (TRY_AGAIN_AFTER_S if self._stalls > 1 else 0)
        if self.plan.grade > 0:
            self._secure(True)

    def _stalled(self) -> bool:
        """Called each second. Crawling at the ceiling raises it, if it can be raised."""
        estimate, view, handles = self._estimate, self.view, self._handles
        if self._rolling_back():
            return True
        if view.speed_mph > 2 * CRAWLING_MPH:
            self._stalls, estimate.power.too_little_klb = 0, 0.0
        now_s, notch = view.now_s, view.stand.throttle
        crawling = view.speed_mph < CRAWLING_MPH and notch and not handles.reduction_psi
        if not crawling or notch < estimate.ceiling(self.plan.grade, view.speed_mph).notch:
            self._labouring_from = None
            return False
        self._labouring_from = self._labouring_from or (now_s, view.speed_mph)
        from_s, from_mph = self._labouring_from
        if now_s - from_s < PROGRESS_EVERY_S:
            return False
        self._labouring_from = None
        if view.speed_mph - from_mph >= LEAST_GAIN_MPH:
            return False
        estimate.power.too_little_klb = estimate.power.efforts_klb(0, handles.remote_offset)[notch]
        return not self._can_start

    def _ease_away(self, holding_fps2: float, tried_s: int = 0, run_ft: float = 0.0) -> Step:
        handles, estimate, speed_mph = self._handles, self._estimate, self.view.speed_mph
        stretched = run_ft > 10 + 0.4 * estimate.cars and not handles.reduction_psi
        under_way = stretched or speed_mph > (1.5 if handles.reduction_psi else 2) * STARTING_MPH
        if self._stalled() or (tried_s >= STALLED_AFTER_S and self._stopped):
            return self._stall
        if under_way or tried_s >= STALLED_AFTER_S:
            return self._run
        spare_fps2 = 0.05 * (STARTING_MPH - 0.7 - speed_mph) + 0.003 * tried_s * (speed_mph < 1)
        if handles.reduction_psi:  # on a descent: the slack is held, and the shoes must not win
            spare_fps2 = GRIPS_AT_A_CRAWL * estimate.air_fps2(handles.reduction_psi) + 0.1
        effort_fps2 = holding_fps2 + spare_fps2
        running.pull(self.view, self.plan, effort_fps2, estimate, handles)
        run_ft += speed_mph * FPS_PER_MPH
        return SECOND, partial(self._ease_away, holding_fps2, tried_s + 1, run_ft)

    def _run(self) -> Step:
        self._stand.set(independent=0)
        return self._keep_to_the_plan

    def _keep_to_the_plan(self) -> Step:
        speed_mph = self.view.speed_mph
        near = self.plan.stop_in_ft < self._limits.stop_short_ft + 40 * speed_mph
        pressed = speed_mph < RESTRICTED_MPH and self._needed_for_an_obstruction_fps2 > PRESSED_FPS2
        if (near and speed_mph < 4) or pressed or self._air_is_stopping_it():
            return None
        pulling = self.view.stand.throttle and not self._handles.reduction_psi
        if self._stalled() or (self._stopped and pulling):
            return self._stall
        if self._stopped:
            return None
        if self.view.locomotive and self.view.locomotive.motors_hot:
            return self._stop, self._cool_the_motors
        if (
            self._estimate.dynamic_share < 0.3
            and self.plan.grade <= -0.01
            and not self._dynamic_lost
        ):
            self._dynamic_lost = True  # stop, recharge, and go on at 15 mph (CSX 5559 A.3)
            self._handles.reduce_to(self._handles.full_service_psi)
            return None
        running.run(self.view, self.plan, self._estimate, self._handles)
        return SECOND, self._keep_to_the_plan

    @property
    def _needed_for_an_obstruction_fps2(self) -> float:
        speed_fps = self.view.speed_mph * FPS_PER_MPH
        room_ft = self._limits.obstruction_ft - CLEAR_OF_IT_FT - speed_fps * BRAKES_APPLY_S
        return speed_fps**2 / (2 * max(room_ft, 1.0))

    def _air_is_stopping_it(self) -> bool:
        """It is too slow for a release, so the stop is made properly, and is not left to happen."""
        dying = self.view.speed_mph < 1.5 and self._estimate.gain_fps2 < 0
        creeping_up = self.view.speed_mph < 2 and self.plan.stop_in_ft < PULL_UP_FT + STOP_SHORT_FT
        return bool(self._handles.reduction_psi) and (dying or creeping_up)

    def _cool_the_motors(self) -> None:
        self._rest_until_s = self.view.now_s + MOTORS_COOL_S

    def _rolling_back(self) -> bool:
        return self.view.locomotive is not None and self.view.locomotive.speed_mph < -0.3

    def _stop(self, still_s: int = 0) -> Step:
        """A continuous reduction, with the independent taking over from the dynamic (CSX 5555)."""
        if still_s >= 3 and not self._stand.controls.throttle:
            return None
        creeping = self.view.speed_mph < 1.5 or not self._estimate.cars
        if self._estimate.cars and self._more_air_to_stop():
            self._handles.reduce_by(1)
        if creeping or not self._stand.controls.dynamic:
            self._handles.throttle_toward(0)
        stops_now = self.view.speed_mph * FPS_PER_MPH < GRAVITY_FPS2 * self.plan.grade
        if self.plan.grade > 0 and self._needs_hand_brakes and (stops_now or self._rolling_back()):
            self._secure(True)  # the air may not yet hold it
        self._stand.set(independent=min(1.0, self._stand.controls.independent + 0.1 * creeping))
        return SECOND, partial(self._stop, still_s + 1 if self._stopped else 0)

    def _more_air_to_stop(self) -> bool:
        """Short of what would call for hand brakes, while that will stop it in the room."""
        handles, estimate, mph = self._handles, self._estimate, self.view.speed_mph
        waited_s = handles.now_s - handles.reduced_s
        if mph > running.split_above_mph(handles):
            return not handles.splitting and waited_s >= 2
        spare_fps2 = estimate.air_fps2(handles.working_psi) + estimate.drag_fps2(self.plan.grade, 0)
        enough = spare_fps2 > max(0.1, self._needed_for_an_obstruction_fps2)
        enough = enough and self.plan.stop_in_ft > self._limits.stop_short_ft / 2
        return (
            handles.reduction_psi < handles.book.holding_psi - 2
            or not enough
            or waited_s >= LAST_REDUCTIONS_S
        )

    def _recover(self) -> Step:
        """Do as the display says (CSX 5402), then carry on."""
        resets_in = "lap" if self._stand.switches.valve_type == "24RL" else "suppression"

        def reset() -> None:
            self._handles.idle()
            if self._stopped:
                self._stand.set(dynamic=0, independent=1)
            ready = self.view.recovery.endswith("RELEASE")
            self._stand.set(
                automatic="emergency" if self.view.emergency and not ready else resets_in
            )
            if self.view.emergency and self._stopped and self.plan.grade:
                self._secure(True)

        def carry_on() -> Step:
            self._handles.reduction_psi, self._recovering = self._handles.full_service_psi, False
            return self._drive

        return until(lambda: not self.view.application, (reset, SECOND)), carry_on

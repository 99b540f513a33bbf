"""The automatic engineer: stands, starts, runs and stops (CSX 5551 to 5559)."""

from functools import partial

from hil.crew.cab import running
from hil.crew.cab.book import book_of
from hil.crew.cab.controls import Stand
from hil.crew.cab.handles import Handles
from hil.crew.cab.horn import Horn
from hil.crew.cab.plan import STOP_SHORT_FT, Plan, plan_for
from hil.crew.cab.road import Road
from hil.crew.cab.surroundings import Surroundings
from hil.crew.cab.train_estimate import TrainEstimate
from hil.crew.procedure import SECOND, Procedure, Step, until, wait
from hil.files.consists.consist import Consist
from hil.files.rules.rule_set import RuleSet
from onboard.ptc.states import State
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
PULL_UP_FT = 470.0  # near enough to verify a switch


class Engineer:
    view: CabView
    plan: Plan

    def __init__(
        self, stand: Stand, paperwork: Consist, surroundings: Surroundings, rules: RuleSet
    ) -> None:
        self._stand, self._surroundings, self._estimate = (
            stand,
            surroundings,
            TrainEstimate(paperwork, surroundings.rail),
        )
        self._handles = Handles(stand, self._estimate, book_of(rules))
        self._road: Road | None = None
        self._stopped_hard = False  # on a steep grade, and not yet got away
        self._horn = Horn()
        self._procedure = Procedure(self._drive)
        self._dynamic_lost = self._recovering = self._cleared = self._hand_brakes = False
        self._stalls = 0  # since it last got away
        self._rest_until_s = 0.0
        self._labouring_from: tuple[float, float] | None = None  # the time, and the speed

    def step(self, view: CabView, needs_ptc: bool) -> None:
        """Called each second."""
        if view.head_mp is None or view.air is None:
            return
        estimate, sign = self._estimate, self._surroundings.facing
        stop_short_of_mp = self._surroundings.stop_short_of_mp(read_signals=view.ahead is None)
        if self._road is None or self._road.database is not view.database:
            self._road = Road(view.database)
        self.view = view
        self.plan = plan_for(view, estimate, self._road, self._handles.book, sign, stop_short_of_mp)
        self._cleared = view.state == State.ACTIVE or not needs_ptc
        self._handles.watch(view)
        if view.speed_mph > 0.3:
            heavy = self._handles.reduction_psi >= HEAVY_AIR_PSI - 1 or self._dynamic_lost
            heavy = (heavy or bool(view.application)) and estimate.makeup.freight
            self._stopped_hard = heavy and self._road.steep(view.head_mp)
        effort_klb = running.total_effort_klb(view)
        estimate.learn(view.speed_mph, self.plan.grade, effort_klb, self._handles.working_psi)
        estimate.watch_load_meter(view.speed_mph, view.stand.dynamic, effort_klb)
        meter, notch = view.locomotive, view.stand.throttle
        if meter and notch and self._handles.load_settled and not meter.wheel_slip:
            estimate.power.watch_load_meter(view.speed_mph, notch, meter.effort_klb)
        self._stand.set(horn=self._horn.wanted(view, view.head_mp, sign, estimate.gain_fps2))
        if view.application and not self._recovering:
            self._procedure, self._recovering = Procedure(self._recover), True
        self._procedure.advance()
        running.sand(view, estimate, self._handles)

    @property
    def _stopped(self) -> bool:
        return self.view.speed_mph < 0.1

    @property
    def _may_go(self) -> bool:
        stop = self.view.ahead.outlook.stop if self.view.ahead else None
        unasked = stop is not None and stop.ask == "switch" and not self.view.page.switch
        room = self.plan.stop_in_ft > (PULL_UP_FT if unasked else WORTH_MOVING_FT)
        rested = self.view.now_s >= self._rest_until_s
        return self._cleared and room and rested and self._can_start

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
            until(lambda: self._may_go, (hold, SECOND)),
            lambda: self._stand.set(reverser="forward"),
        )

    def _secure(self, on: bool) -> None:
        if on != self._hand_brakes:
            self._hand_brakes = on
            self._surroundings.set_hand_brakes(on)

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
        self._surroundings.leave_hand_brakes(cars_left)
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
        near = self.plan.stop_in_ft < STOP_SHORT_FT + 40 * self.view.speed_mph
        if (near and self.view.speed_mph < 4) or self._air_is_stopping_it():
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
        enough = spare_fps2 > 0.1 and self.plan.stop_in_ft > STOP_SHORT_FT / 2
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

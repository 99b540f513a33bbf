"""The work at the cars: hand brakes, hoses, angle cocks, the pin, a knuckle, and the device."""

from collections.abc import Callable, Sequence
from functools import partial
from math import ceil

from hil.crew.ground.chores import HAND_BRAKE_HOLDS, HAND_BRAKE_S
from hil.crew.ground.site import APPLIED_PSI, Abandoned
from hil.crew.ground.switching.conductor import RELEASE_AWAITED, Conductor, Upset
from hil.crew.ground.switching.layout import Layout
from hil.crew.procedure import SECOND, Step, wait
from hil.files.consists.switched import Origin
from hil.files.scenario.actions import GroundWork
from hil.railroad.switching_calls import INDEPENDENT_OFF, Call
from hil.switching.work import PIN_BINDS_N
from hil.train import ground_work
from hil.train.pipework import OPENS_SLOWLY_S
from onboard.brakes.automatic import full_service_psi
from onboard.units import N_PER_KLB

# These are ours.
HOLDING_PSI = 20.0
STEEP_PERCENT = 0.3  # the locomotives alone may not hold a train
COCK_S, HOSES_S, PIN_S, DEVICE_S, KNUCKLE_S = 5, 20, 3, 60, 600
SPARE_HAND_BRAKES = 2
_TESTED_S, _FREE_S, _RELEASES_S, _CHARGES_S = 15, 5, 300, 900
_CREEPS_FT, _STRETCHED_FT, _STRETCHED_N = 4.0, 1.0, 2 * N_PER_KLB
_CHARGED_WITHIN_PSI = 10.0

# Does the work at once, behind a vehicle of the train, and returns whether it could be done.
Act = Callable[[GroundWork, int | None], bool]


class CarWork:
    """A method that returns None has nothing left to do. A joint is named by the vehicle ahead."""

    def __init__(self, conductor: Conductor, layout: Layout, act: Act, cut_in_psi: float) -> None:
        self._conductor, self._layout, self._act = conductor, layout, act
        self._site, self._train, self._cut_in_psi = conductor.site, layout.train, cut_in_psi
        self._shut: set[Origin] = set()  # he has the air cut out behind each
        self.unstretched: set[Origin] = set()  # he has called a coupling behind each
        self._recharged = False
        self._free_s = 0  # for which the hand brakes alone have held, in their test

    def make_ready(self) -> Step:
        """To move: the air through the train, and the hand brakes off."""
        last = self._layout.last
        if close := self.close_the_rear():
            return close
        for joint in range(last):
            if cut_in := self.cut_in(joint):
                return cut_in
        return self.knock_off(range(last + 1))

    def close_the_rear(self) -> Step:
        return None if self._train.pipework.has_device else self.close_cock(self._layout.last)

    def cut_in(self, joint: int) -> Step:
        """The reduction comes before the cock (CSX 5005, CP 1.8)."""
        pipework, conductor, origin = self._train.pipework, self._conductor, self._origin(joint)
        if joint not in pipework.parted_hoses and origin not in self._shut:
            return None
        if origin in self.unstretched:
            return self._stretch(joint), partial(self.unstretched.discard, origin)
        self._shut.add(origin)
        psi = self._cut_in_psi or round(full_service_psi(self._site.cab.switches.regulating_psi))

        def hoses() -> Step:
            if joint not in pipework.parted_hoses:
                return None
            return conductor.takes(HOSES_S), partial(self._do, joint, "couple_hose_behind")

        def far_cock() -> Step:
            if joint + 1 not in pipework.closed_ahead:
                return None
            return conductor.takes(COCK_S), partial(self._do, joint, "open_cock_ahead", slowly=True)

        def our_cock() -> None:
            if joint in pipework.closed_cocks:
                self._do(joint, "open_cock_behind", slowly=True)
            self._shut.discard(origin)
            self._recharged = False

        return (
            conductor.walk_to_joint(joint),
            partial(conductor.set_brakes, psi),
            conductor.three_step,
            hoses,
            partial(conductor.set_brakes, psi),  # in case they were let go meanwhile
            far_cock,
            our_cock,
            conductor.takes(OPENS_SLOWLY_S),
            partial(self._site.say, "The air is cut in."),
        )

    def close_cock(self, joint: int) -> Step:
        """Ours only, so that what is left goes into emergency and its air is not bottled."""
        pipework, conductor = self._train.pipework, self._conductor
        joined = joint < self._layout.last and joint not in pipework.parted_hoses
        if joint in pipework.closed_cocks and not (joined and joint + 1 in pipework.closed_ahead):
            return None
        full_psi = round(full_service_psi(self._site.cab.switches.regulating_psi))  # CSX 5556 C

        def turn() -> None:
            if joint not in pipework.closed_cocks:
                self._do(joint, "close_cock_behind")
            if joined and joint + 1 in pipework.closed_ahead:
                self._do(joint, "open_cock_ahead")
            self._shut.add(self._origin(joint))

        return (
            conductor.walk_to_joint(joint),
            partial(conductor.set_brakes, full_psi) if joined else None,
            conductor.three_step,
            conductor.takes(COCK_S),
            turn,
        )

    def lift_pin(self, joint: int, name: str | None) -> Step:
        conductor = self._conductor

        def slack() -> bool:
            return bool(self._train.bodies[joint].coupler_n <= PIN_BINDS_N)

        def lift() -> Step:
            if not slack():
                bunch = conductor.ask(Call("slack"), slack, "the slack, to lift the pin", SECOND)
                return conductor.tell_to_release, bunch, lift
            self._do(joint, "uncouple_behind", leave_as=name)
            self._shut.discard(self._origin(joint))
            return None

        return conductor.walk_to_joint(joint), conductor.step_clear, conductor.takes(PIN_S), lift

    def _stretch(self, joint: int) -> Step:
        conductor, layout = self._conductor, self._layout

        def pull() -> Step:
            was_mp = layout.joint_mp(joint + 1)

            def holds() -> bool:
                drawn_ft = layout.ahead_ft(was_mp, layout.joint_mp(joint + 1))
                return (
                    self._train.bodies[joint].coupler_n > _STRETCHED_N or drawn_ft > _STRETCHED_FT
                )

            return conductor.ask(Call("stretch"), holds, "you to stretch the joint", SECOND)

        return conductor.tell_to_release, pull

    def brakes_behind(self, joint: int) -> list[int]:
        """The vehicles there whose hand brakes he would use, nearest first."""
        behind = range(joint + 1, self._layout.last + 1)
        return [each for each in self._train.consist.car_indexes if each in behind] or [*behind]

    def applied(self, indexes: Sequence[int]) -> list[int]:
        return [each for each in indexes if self._train.bodies[each].hand_brake_n > 0]

    def to_hold(self, indexes: Sequence[int], first: int = 0) -> int:
        """How many of these hand brakes just hold the train, from vehicle `first` back."""
        layout, vehicles = self._layout, self._train.consist.vehicles
        from_mp = layout.joint_mp(first - 1) if first else layout.head.mp
        grade = abs(layout.railroad.database.profile.mean_grade(from_mp, layout.rear.mp)) / 100
        each_tons = HAND_BRAKE_HOLDS * sum(vehicles[n].loaded_tons for n in indexes) / len(indexes)
        return ceil(grade * sum(each.tons for each in vehicles[first:]) / each_tons)

    def tie_down(self, indexes: Sequence[int], count: int) -> Step:
        applied = self.applied(indexes)
        if len(applied) >= min(count, len(indexes)):
            return None
        return self._turn_hand_brake(next(n for n in indexes if n not in applied), on=True)

    def knock_off(self, indexes: Sequence[int]) -> Step:
        """On a grade, they hold the train while it charges, and air while they come off."""
        train, conductor = self._train, self._conductor
        applied = [n for n in self.applied(indexes) if n not in train.forgotten_hand_brakes]
        if not applied:
            return None
        if self._layout.grade_percent >= STEEP_PERCENT and not self._recharged:
            self._recharged = True
            if not self._charged() and len(applied) >= self.to_hold(applied):
                self._site.say("The hand brakes will hold us while you charge the train.")
                charged = conductor.wait_for(self._charged, "the train to charge", _CHARGES_S)
                return conductor.release, charged
        nearest = min(applied, key=lambda each: conductor.away_ft(self._layout.joint_mp(each)))
        return self._turn_hand_brake(nearest, on=False)

    def test_hand_brakes(self, joint: int, result: Callable[[bool], None]) -> Step:
        """With the air released. `result` is told whether they will do.

        On a grade it shows nothing while the locomotives help to hold them, and he says so.
        """
        conductor, layout, site = self._conductor, self._layout, self._site
        was_mp, steep = layout.joint_mp(joint + 1), layout.grade_percent >= STEEP_PERCENT
        self._free_s = 0

        def watch() -> None:
            self._free_s += air_is_off() and self._train.gauges.bc_psi < APPLIED_PSI
            if abs(layout.ahead_ft(was_mp, layout.joint_mp(joint + 1))) < _CREEPS_FT:
                return
            if self._site.cab.stand.throttle:
                raise Upset("Hold it! I did not call for a move.")
            result(False)
            raise Upset("The hand brakes do not hold them.")

        def air_is_off() -> bool:
            return conductor.shoes_are_off(self.brakes_behind(joint))

        def report() -> Step:
            if not air_is_off():
                site.say("Their air will not release, so the hand brakes go untested.")
            elif steep and self._free_s < _FREE_S:
                site.say("The independent is on, so the hand brakes go untested.")
            else:
                site.say("The hand brakes hold.")
            result(True)
            return None if site.cab.stand.independent else conductor.stop_them

        second = SECOND, watch
        # The call is what frees the engineer to take the independent off, so a grade always has it.
        release = conductor.ask(Call("release"), lambda: site.released, RELEASE_AWAITED, second)
        return (
            partial(site.say, "Now to test the hand brakes." + f" {INDEPENDENT_OFF}" * steep),
            (conductor.step_clear, release) if steep else partial(conductor.release, second),
            conductor.wait_for(air_is_off, "the brakes to let go", _RELEASES_S, second),
            wait(_TESTED_S, second),
            report,
        )

    def replace_knuckle(self, joint: int) -> Step:
        conductor = self._conductor
        return (
            conductor.walk_to_joint(joint),
            conductor.three_step,
            partial(self._site.say, "Changing the knuckle: about ten minutes."),
            conductor.takes(KNUCKLE_S),
            partial(self._carry_out, GroundWork(replace_knuckle=True), None),
        )

    def move_device(self) -> Step:
        """It is carried from where it hangs, if it hangs anywhere."""
        conductor, carrier = self._conductor, self._layout.yard.device_on
        if carrier is self._train:
            return None
        fetch: Step = None
        if carrier:
            fetch = conductor.walk(lambda: carrier.rear_mp, "the device"), conductor.takes(DEVICE_S)
        return (
            fetch,
            conductor.walk_to_joint(self._layout.last),
            conductor.three_step,
            conductor.takes(DEVICE_S),
            partial(self._carry_out, GroundWork(move_eot=True), None),
            partial(self._site.say, "The end-of-train device is on the rear."),
        )

    def _charged(self) -> bool:
        wanted_psi = self._site.cab.switches.regulating_psi - _CHARGED_WITHIN_PSI
        return self._train.gauges.bp_rear_psi >= wanted_psi and (
            self._train.gauges.aux_rear_psi >= wanted_psi or not self._train.consist.cars
        )

    def _turn_hand_brake(self, index: int, on: bool) -> Step:
        conductor, steep = self._conductor, self._layout.grade_percent >= STEEP_PERCENT
        return (
            partial(conductor.set_brakes, HOLDING_PSI) if steep else None,
            conductor.walk_to_joint(max(index - 1, 0)),
            conductor.three_step,
            conductor.takes(HAND_BRAKE_S),
            partial(ground_work.turn_hand_brake, self._train, index, on),
        )

    def _origin(self, index: int) -> Origin:
        return self._train.origins[index]

    def _do(self, joint: int, key: str, **more: object) -> None:
        ahead = joint + (key == "open_cock_ahead")
        car = sum(each <= ahead for each in self._train.consist.car_indexes)
        self._carry_out(GroundWork.model_validate({key: car, **more}), joint)

    def _carry_out(self, work: GroundWork, joint: int | None) -> None:
        if not self._act(work, joint):
            raise Abandoned("that cannot be done as the cars stand")

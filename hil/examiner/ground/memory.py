"""Hands each event of the work on the ground to the memory that it bears on."""

from collections.abc import Sequence
from math import inf

from hil.examiner.ground.cuts_left import LEANS_S, CutsLeft
from hil.examiner.ground.doubling import Doubling
from hil.examiner.ground.joints import Joints
from hil.examiner.ground.tests_owed import TestsOwed
from hil.examiner.ground.three_step import ThreeStep
from hil.examiner.ground.vehicles import Change, Vehicles
from hil.examiner.sample import Sample
from hil.examiner.switching_memory import SwitchingMemory
from hil.files.consists.switched import MAKEUP
from hil.files.scenario.jobs import TestName
from hil.files.scenario.loading import Scenario
from hil.railroad.collisions import RUNAWAY
from hil.railroad.switching_calls import SWITCHING_CALL, TEST_DUE, heard
from hil.switching import acts
from onboard.events import Event
from onboard.track.profile import Profile


class GroundMemory:
    def __init__(self, scenario: Scenario, profile: Profile, switching: SwitchingMemory) -> None:
        self._switching = switching
        vehicles = self.vehicles = Vehicles(scenario.consists)
        self.joints, self.three_step = Joints(vehicles), ThreeStep()
        self.cuts = CutsLeft(vehicles, profile, {each.id: each for each in scenario.file.cut})
        self.doubling = Doubling(vehicles)
        self._tests = TestsOwed(vehicles, scenario.file)
        self.test_skipped: tuple[TestName, str] | None = None  # in the sample at which it leaves
        self.charged_psi: dict[str, float] = {}  # the setting, as air was cut into each cut
        self.cut_off_at: Sample | None = None  # in the present sample: as the air was last in them
        self._at_cock_closed: dict[int, Sample] = {}  # by the car ahead of the joint
        self._switched = self._left_had_air = False
        self._bled_s = -inf  # the train, every car of it
        self._has_work = False  # most runs never have any, and should not pay for it

    @property
    def at_work(self) -> bool:
        """So the train has not left, however it moves about."""
        return self._switching.in_hand or self.doubling.in_hand

    def see(self, before: Sample, now: Sample, events: Sequence[Event]) -> None:
        if not (self._has_work or events):
            return
        self.test_skipped = self.cut_off_at = None
        for memory in self.joints, self.three_step, self.cuts, self.doubling:
            memory.see(now)
        for event in events:
            if acts.OF_A_CUT not in event.text:
                self._hear(event, before, now)
            elif event.text.startswith(acts.BLED_WHOLE):
                self.cuts.bled(event.text.rpartition(acts.OF_A_CUT)[2], now)
        self._tests.see(now, air_is_through=not self.joints.without_air)
        if self._switched and not self.at_work:
            self._switched, self.test_skipped = False, self._tests.owed()
            self._tests.forget()
            self.charged_psi.clear()

    def _hear(self, event: Event, before: Sample, now: Sample) -> None:
        kind, text = event.kind, event.text
        if kind == MAKEUP and (change := self.vehicles.remade(text)):
            self._remade(change, now)
        elif kind in acts.BETWEEN_THE_EQUIPMENT:
            self._act(event, _as_reduced(before, now), now)
        elif kind == acts.UNCOUPLED:
            self._pin_lifted(acts.joint_told(text), _as_reduced(before, now), now)
        elif kind == acts.AIR_CUT_IN:
            self._cut_in(acts.joint_told(text), now)
        elif kind == acts.BLED and text == acts.BLED_WHOLE:
            self._bled_s = now.t_s
        elif kind == SWITCHING_CALL and (call := heard(text)):
            self._has_work = True
            self.three_step.hear(call)
        elif kind == TEST_DUE:
            self._tests.hear_the_conductor(text)
        elif kind == "radio":
            self._tests.hear_the_radio(text)
        elif kind == "certificate":
            self._tests.certified(text)
        elif (kind, text) == ("ground", "Changed ends"):
            self.vehicles.origins = self.vehicles.origins[::-1]
        else:
            self._hear_of_a_cut(kind, text, now)

    def _hear_of_a_cut(self, kind: str, text: str, now: Sample) -> None:
        if kind == acts.CUT_LEFT and (told := acts.left_told(text)):
            self._has_work = True
            self.cuts.tell(told, now)
        elif kind in (acts.CUT_ROLLING, acts.CUT_STOPPED):
            name = text.partition(" ")[2].partition(" ")[0]
            self.cuts.rolls(name, now.t_s if kind == acts.CUT_ROLLING else inf)
        elif kind == "cut" and " coupled to " in text:
            self.cuts.lose_sight_of(text)
        elif kind == "unattended":
            self.cuts.walk_away()
        elif kind in ("collision", "derailment") and RUNAWAY in text:
            self.cuts.wrecked(text)

    def _remade(self, change: Change, now: Sample) -> None:
        self._has_work = self._switched = True
        ours = set(change.ours)
        self._left_had_air = not any(
            each.made.ours[0] in ours and each.made.behind == change.behind
            for each in self.joints.without_air
        )
        for memory in self.joints, self.cuts, self._tests:
            memory.remade(change, now)
        if change.coupled:
            self.doubling.coupled()
            self._at_cock_closed.clear()
        elif self.cuts.parted:
            self.doubling.parted(self.cuts.parted)
            if not self._left_had_air or now.t_s - self._bled_s < LEANS_S:
                self.cuts.parted.airless_from_s = now.t_s

    def _act(self, event: Event, most_reduced: Sample, now: Sample) -> None:
        self._has_work = True
        if not self._switching.by_job:
            self.three_step.act_by_a_step(event, now)
        if event.text.startswith("Closed"):
            self._at_cock_closed.setdefault(acts.joint_told(event.text), most_reduced)

    def _pin_lifted(self, behind_car: int, most_reduced: Sample, now: Sample) -> None:
        if (cut := self.cuts.parted) and cut.helper and now.moving:  # which has its own rule
            self.three_step.excuse(now)
        if self._left_had_air:
            self.cut_off_at = self._at_cock_closed.get(behind_car, most_reduced)
        self._at_cock_closed.clear()

    def _cut_in(self, behind_car: int, now: Sample) -> None:
        self._at_cock_closed.pop(behind_car, None)
        self.joints.air_is_cut_in(behind_car)
        for name, _ in self.joints.cut_in.made.others if self.joints.cut_in else ():
            self.charged_psi[name] = now.regulating_psi


def _as_reduced(before: Sample, now: Sample) -> Sample:
    """The step that does the work may also release. An emergency that it causes is no reduction."""
    return before if now.emergency else max(before, now, key=lambda each: each.reduction_psi)

"""Puts a scenario's run behind the cab display."""

from collections.abc import Mapping

from firmware_bridge.frames import StandControls, StandSwitches
from hal.feel import Feel
from hal.scene import Scene
from hil.files.scenario.jobs import SWITCHING
from hil.railroad.cab_window import scene_from_the_cab
from hil.railroad.switching_calls import heard
from hil.run.feel import ChartReader, counter_mp, feel_of
from hil.training.actions import Ask, CallSignal, Move, Press, Transmit
from hil.training.calls import answers_to_a_directive, calls_to
from hil.training.loss import Loss, loss_of
from hil.training.offers import STANDING_JOBS, switching_to_offer
from hil.training.trainee_run import OPENING_S, TraineeRun
from hil.training.work_order import undone, work_order
from onboard.process import Pacer
from onboard.units import FT_PER_MILE
from onboard.view import CabView
from screens.cab.radio_menu import GROUND_CREW, SWITCHING_PAGE
from screens.cab.session import GroundCall, Paper, Words
from screens.cli.call_words import ground_call
from screens.debrief.text import findings_text

_SHOWN_S, _REFUSAL_SHOWN_S = 20.0, 4.0
_BACK_S = 30.0


class RunSession:
    def __init__(self, trainee_run: TraineeRun, exam: bool = False) -> None:
        self._trainee_run, self._exam = trainee_run, exam
        self._file = trainee_run.run.world.scenario.file
        self._charts = ChartReader(trainee_run.run.world.scenario)
        self._findings, self._found_s = 0, -_SHOWN_S
        self._refused_s, self._rides_the_point = -_SHOWN_S, False

    @property
    def pacer(self) -> Pacer:
        return self._trainee_run.pacer

    @property
    def controls(self) -> StandControls:
        world = self._trainee_run.run.world
        return world.stand.as_seen(world.stand.controls, world.view().stand)

    @property
    def switches(self) -> StandSwitches:
        world = self._trainee_run.run.world
        return world.stand.as_seen(world.stand.switches, world.view().switches)

    @property
    def outside_controls(self) -> frozenset[str]:
        return self._trainee_run.run.world.stand.outside

    @property
    def notice(self) -> Paper | None:
        run = self._trainee_run.run
        due = run.over or (run.world.now_s <= OPENING_S and not self._trainee_run.going_back)
        return self.papers() if self._file.lesson and due else None

    def words(self) -> Words:
        trainee_run, world = self._trainee_run, self._trainee_run.run.world
        findings, radio = trainee_run.examiner.findings, world.radio.last_words
        if len(findings) != self._findings:
            self._findings, self._found_s = len(findings), world.now_s
        coached = findings and not self._exam and (trainee_run.run.hands_off or self._file.lesson)
        found = coached and 0 <= world.now_s - self._found_s < _SHOWN_S
        calling = world.ground_crew.job or world.now_s - world.radio.last_said_s < 3 * _SHOWN_S
        being_read = world.radio.last_words and world.now_s - world.radio.last_said_s < _SHOWN_S
        if world.radio.aside and not (world.ground_crew.job or being_read):
            if world.now_s - world.radio.aside_s < _SHOWN_S:
                radio, calling = world.radio.aside, True
        if heard(radio):
            radio = self._beside_a_call(radio)
        lost, script = self._lost(), trainee_run.run.script
        wreck = trainee_run.run.wreck
        return Words(
            title=" · ".join(filter(None, (trainee_run.trainee, self._file.title))),
            advice=self._exam_advice() if self._exam else "" if lost else script.advice,
            radio=radio if calling else "",
            finding=f"{findings[-1].rule}: {findings[-1].text}" if found else "",
            pace="GOING BACK"
            if trainee_run.going_back
            else "ENDED"
            if trainee_run.run.over
            else "",
            lost=f"{wreck.text}. The run has ended." if wreck else lost,
            call=self._call(),
        )

    def _beside_a_call(self, call: str) -> str:
        """One in force has its own row. None cuts short what was said just before it."""
        earpiece, world = self._trainee_run.earpiece, self._trainee_run.run.world
        talk, now_s = earpiece.talk, world.now_s if earpiece.direction else world.radio.last_said_s
        before = talk.text if talk and now_s - talk.t_s < _SHOWN_S else ""
        return before if earpiece.direction else f"{before} {call}".strip()

    def _call(self) -> GroundCall | None:
        earpiece, train = self._trainee_run.earpiece, self._trainee_run.run.world.train
        if earpiece.direction is None:
            return None
        ahead_ft = train.facing * (counter_mp(train) - earpiece.called_at_mp) * FT_PER_MILE
        return ground_call(earpiece.direction, ahead_ft, coached=not self._exam)

    def _exam_advice(self) -> str:
        refused = 0 <= self._trainee_run.run.world.now_s - self._refused_s < _REFUSAL_SHOWN_S
        return "An exam allows no pause or fast time." if refused else ""

    def papers(self) -> Paper:
        run, verdict = self._trainee_run.run, self._trainee_run.verdict
        if run.over:
            text = findings_text(verdict, [each.text for each in run.certificates])
            return Paper("RESULT", f"{text}\n\nClose this, then press q to leave the cab.")
        said = [e for e in run.events if e.kind in ("radio", "call") and not heard(e.text)]
        goals = [f"  - {each.goal}" for each in self._file.expect if each.goal]
        lesson = self._file.lesson
        if lesson and lesson.ride:
            goals.append(f"  - Score {lesson.ride.least_in_a_subject} in each subject.")
            goals.append("  - Make none of the errors of 49 CFR 240.117(e).")
        parts = [
            self._file.briefing,
            work_order(run.world),
            "\n".join(["To pass:", *goals, f"  - Score {lesson.pass_mark} of 100."])
            if lesson
            else "",
            "\n".join(f"RADIO: {each.text}" for each in said[-8:]),
            "\n".join(each.text for each in run.certificates),
            "" if self._exam else "\n".join(f"{e.rule}: {e.text}" for e in verdict.findings),
            "In the cab, ? lists the keys and e brings this page back.",
        ]
        return Paper(self._file.title, "\n\n".join(filter(None, parts)))

    def go_back(self) -> None:
        """To before the lesson was lost; or, if it is not, from now."""
        if self._may_go_back:
            self._trainee_run.go_back(self._back_to_s(self._loss))

    @property
    def _may_go_back(self) -> bool:
        trainee_run = self._trainee_run
        practising = self._file.lesson is not None and trainee_run.run.hands_off and not self._exam
        return practising and trainee_run.can_go_back and not trainee_run.run.over

    @property
    def _loss(self) -> Loss | None:
        run = self._trainee_run.run
        if self._exam or self._file.lesson is None or run.over:
            return None
        return loss_of(self._file, self._trainee_run.examiner.findings, run.expectations.claims)

    def _back_to_s(self, loss: Loss | None) -> float:
        now_s = self._trainee_run.run.world.now_s
        return min(max((loss.t_s if loss else now_s) - _BACK_S, OPENING_S), now_s)

    def _lost(self) -> str:
        if (loss := self._loss) is None:
            return ""
        offer = " Press z to go back to before that." if self._may_go_back else ""
        return f"This lesson can no longer be passed. {loss.why}.{offer}"

    def view(self) -> CabView:
        return self._trainee_run.run.world.view()

    def scene(self) -> Scene | None:
        """Under the conductor's direction the engineer has only the cab's own view."""
        world = self._trainee_run.run.world
        if world.ground_crew.job not in SWITCHING or self._rides_the_point:
            return world.scene()
        with world.turn:
            return scene_from_the_cab(world.outlook, world.train)

    def change_view(self) -> str:
        if self._exam:
            return "In an exam you switch by the conductor's calls alone."
        self._rides_the_point = not self._rides_the_point
        where = "the leading car" if self._rides_the_point else "the cab"
        return f"While the conductor directs a move, you see from {where}."

    def feel(self) -> Feel:
        return feel_of(self._trainee_run.run.world, self._charts, with_slack=not self._exam)

    def set_pace(self, paused: bool, compression: int) -> None:
        if self._exam and self.notice is None:  # only the briefing and the result stop its clock
            self._refused_s = self._trainee_run.run.world.now_s
        elif not self._trainee_run.going_back:
            self._trainee_run.set_pace(paused, 1 if self._exam else compression)

    def set(self, **settings: object) -> None:
        self._trainee_run.act(Move(settings))

    def hold(self, control: str, seconds: float) -> None:
        self._trainee_run.hold(control, seconds)

    def press(self, button: str) -> None:
        self._trainee_run.act(Press(button))

    def ask(self, job: str) -> None:
        self._trainee_run.act(Ask(job))

    def call_signal(self, aspect: str) -> None:
        self._trainee_run.act(CallSignal(aspect))

    def calls(self) -> Mapping[str, Mapping[str, str]]:
        """First is the dispatcher while a directive waits, or switching while there is some."""
        answers = answers_to_a_directive(self._trainee_run.run.world.channel)
        parties = {"dispatcher": answers | calls_to("dispatcher"), "foreman": calls_to("foreman")}
        pages = {
            party: {f"{each.call}:{each.reading}": words for each, words in choices.items()}
            for party, choices in parties.items()
        }
        world, due = self._trainee_run.run.world, self._trainee_run.earpiece.test_due
        ground, switching = {GROUND_CREW: STANDING_JOBS}, switching_to_offer(world, due)
        if switching:
            first = world.ground_crew.job in SWITCHING or due or undone(world)
            page = {SWITCHING_PAGE: switching}
            ground = page | ground if first else ground | page
        return pages | ground if answers else ground | pages

    def transmit(self, call: str) -> None:
        name, _, reading = call.partition(":")
        self._trainee_run.act(Transmit(name, reading))

    async def run(self) -> None:
        await self._trainee_run.keep_time()

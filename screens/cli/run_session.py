"""Puts a scenario's run behind the cab display."""

from collections.abc import Mapping
from typing import cast

from firmware_bridge.frames import Button, StandControls, StandSwitches
from hil.files.scenario.jobs import CHORES, TESTS, Job
from hil.training.trainee_run import OPENING_S, Sitting
from onboard.process import Pacer
from onboard.view import CabView, view_of
from screens.cab.session import Paper, Words
from screens.debrief.text import findings_text

_SHOWN_S = 20.0


class RunSession:
    jobs: Mapping[str, str] = {
        **{str(name): words for name, words in CHORES.items()},
        **{name: f"{test.title} ({test.rule})" for name, test in TESTS.items()},
    }

    def __init__(self, sitting: Sitting, exam: bool = False) -> None:
        self._sitting, self._exam = sitting, exam
        self._file = sitting.run.bench.scenario.file
        self._findings, self._found_s = 0, -_SHOWN_S
        self._radio, self._called_s = "", -_SHOWN_S

    @property
    def pacer(self) -> Pacer:
        return self._sitting.pacer

    @property
    def controls(self) -> StandControls:
        return self._sitting.run.bench.stand.controls

    @property
    def switches(self) -> StandSwitches:
        return self._sitting.run.bench.stand.switches

    @property
    def notice(self) -> Paper | None:
        run = self._sitting.run
        due = run.over or (run.bench.now_s <= OPENING_S and not self._sitting.going_back)
        return self.papers() if self._file.lesson and due else None

    def words(self) -> Words:
        sitting, bench = self._sitting, self._sitting.run.bench
        findings, radio = sitting.examiner.findings, bench.ground_crew.site.radio
        if len(findings) != self._findings:
            self._findings, self._found_s = len(findings), bench.now_s
        if radio != self._radio:
            self._radio, self._called_s = radio, bench.now_s
        coached = findings and not self._exam and (sitting.run.hands_off or self._file.lesson)
        found = coached and 0 <= bench.now_s - self._found_s < _SHOWN_S
        calling = bench.ground_crew.job or bench.now_s - self._called_s < 3 * _SHOWN_S
        return Words(
            title=" · ".join(filter(None, (sitting.trainee, self._file.title))),
            advice="" if self._exam else sitting.run.script.advice,
            radio=radio if calling else "",
            finding=f"{findings[-1].rule}: {findings[-1].text}" if found else "",
            pace="GOING BACK" if sitting.going_back else "ENDED" if sitting.run.over else "",
        )

    def papers(self) -> Paper:
        run, verdict = self._sitting.run, self._sitting.verdict
        if run.over:
            text = findings_text(verdict, [each.text for each in run.certificates])
            return Paper("RESULT", f"{text}\n\nClose this, then press q to leave the cab.")
        goals = [f"  - {each.goal}" for each in self._file.expect if each.goal]
        lesson = self._file.lesson
        parts = [
            self._file.briefing,
            "\n".join(["To pass:", *goals, f"  - Score {lesson.pass_mark} of 100."])
            if lesson
            else "",
            "\n".join(f"RADIO: {each.text}" for each in run.events[-8:] if each.kind == "radio"),
            "\n".join(each.text for each in run.certificates),
            "" if self._exam else "\n".join(f"{e.rule}: {e.text}" for e in verdict.findings),
            "In the cab, ? lists the keys and e brings this page back.",
        ]
        return Paper(self._file.title, "\n\n".join(filter(None, parts)))

    def view(self) -> CabView:
        return view_of(self._sitting.run.bench.onboard)

    def set_pace(self, paused: bool, compression: int) -> None:
        if not self._sitting.going_back:
            self._sitting.set_pace(paused, compression)

    def set(self, **settings: object) -> None:
        self._sitting.act(lambda run: run.bench.stand.set(**settings))

    def hold(self, control: str, seconds: float) -> None:
        self._sitting.hold(control, seconds)

    def press(self, button: str) -> None:
        if button.startswith("soft_"):
            self._sitting.act(lambda run: run.bench.stand.press(cast("Button", button)))
        else:
            self._sitting.act(lambda run: run.buttons.press([button]))

    def ask(self, job: str) -> None:
        self._sitting.act(lambda run: run.bench.ground_crew.ask(cast("Job", job)))

    async def run(self) -> None:
        await self._sitting.keep_time()

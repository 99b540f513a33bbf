"""What a person does to a run, as plain data, so that it can be kept and done again."""

from typing import cast

from msgspec import Struct

from firmware_bridge.frames import Button
from hil.files.scenario.calls import Call
from hil.files.scenario.jobs import Job
from hil.files.scenario.loading import typed_step
from hil.railroad.dispatcher_words import announcement
from hil.run.run import Run

DESK, INTERRUPTION, RESUMED = "desk", "interruption", "resumed"  # kinds of event


class Move(Struct, frozen=True, tag="move"):
    settings: dict[str, object]

    def __call__(self, run: Run) -> None:
        run.world.stand.set(**self.settings)


class Hold(Struct, frozen=True, tag="hold"):
    """Letting go is a move of its own."""

    control: str
    until_s: float

    def __call__(self, run: Run) -> None:
        run.world.stand.set(**{self.control: True})


class Press(Struct, frozen=True, tag="press"):
    button: str

    def __call__(self, run: Run) -> None:
        if self.button.startswith("soft_"):
            run.world.stand.press(cast("Button", self.button))
        else:
            run.buttons.press([self.button])


class Ask(Struct, frozen=True, tag="ask"):
    job: str

    def __call__(self, run: Run) -> None:
        run.world.ground_crew.ask(cast("Job", self.job))


class CallSignal(Struct, frozen=True, tag="call_signal"):
    aspect: str

    def __call__(self, run: Run) -> None:
        run.world.log.now_s = run.world.now_s
        run.world.signal_calls.call(self.aspect)


class Transmit(Struct, frozen=True, tag="transmit"):
    call: str
    reading: str = ""  # what is said in a wrong repeat

    def __call__(self, run: Run) -> None:
        run.world.transmit(cast("Call", self.call), self.reading)


class Note(Struct, frozen=True, tag="note"):
    """An event for the debrief, which the cab does not show."""

    kind: str
    text: str

    def __call__(self, run: Run) -> None:
        run.world.log.now_s = run.world.now_s
        run.world.log.add(self.kind, self.text)


class DeskPause(Struct, frozen=True, tag="desk_pause"):
    paused: bool

    def __call__(self, run: Run) -> None:
        Note(DESK, "The desk paused the run" if self.paused else "The desk let the run go on")(run)


class DeskStep(Struct, frozen=True, tag="desk_step"):
    line: str  # as it was typed

    def __call__(self, run: Run) -> None:
        step = typed_step(self.line, run.world.scenario)
        Note(DESK, f"The desk sent: {self.line}")(run)
        if words := announcement(run.world.railroad, step):
            step = step.model_copy(update={"radio": f"{words} {step.radio or ''}".strip()})
        run.script.do(step, by_hand=True)


Action = Move | Hold | Press | Ask | CallSignal | Transmit | Note | DeskPause | DeskStep

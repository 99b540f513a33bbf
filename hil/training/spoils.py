"""Makes, from a lesson's demonstration, the ways in which a trainee might get it wrong."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from hil.files.scenario.actions import Settings
from hil.files.scenario.calls import Call
from hil.files.scenario.file import ScenarioFile, Step
from hil.files.scenario.jobs import TESTS, Job
from hil.run.script import READING_S

LATE_S = 30.0
_HURRIED_S = 0.5  # an early move comes this long after the one before it
_WORTH_HURRYING_S = 3.0
_HARDEST = {"throttle": 8, "dynamic": 8, "automatic": "full_service"}
_WRONG_JOB: dict[Job, Job] = {
    "class_3": "air_flow",
    "locomotive_standing": "locomotive_consist",
    "locomotive_running": "locomotive_consist",
    "apply_hand_brakes": "set_retainers",
    "release_hand_brakes": "restore_retainers",
    "inspect": "repair",
}
_WRONG_CALL: dict[Call, Call] = {
    "repeat": "repeat_wrongly",
    "ready_to_copy": "stand_by",
    "stand_by": "ready_to_copy",
    "acknowledge": "say_again",
    "work_zone": "red_flag",
    "red_flag": "work_zone",
    "cut_out": "ptc_failure",
    "wrong_position": "ptc_failure",
}


class Demonstration(NamedTuple):
    """What was seen of the unspoilt run."""

    moved_s: Mapping[int, float]  # when each step's moves were made, by its index
    choices: Mapping[str, Sequence[str]]  # the other answers that showed beside a soft key
    alerter_warned: bool
    made: Sequence[tuple[float, int]] = ()  # every move that answered a prompt: when, and its step


class Spoil(NamedTuple):
    kind: str
    name: str
    file: ScenarioFile
    same_until_s: float = 0.0  # as the demonstration


def spoils_of(file: ScenarioFile, shown: Demonstration) -> Iterator[Spoil]:
    idle = [step.without_moves() for step in file.step]
    idle += [each for step in file.step for each in _left_to_the_trainee(step)]
    nobody = "vigilant" if file.engineer == "auto" else file.engineer
    yield Spoil(
        "nothing", "does nothing", file.model_copy(update={"step": idle, "engineer": nobody})
    )
    if shown.alerter_warned:
        yield Spoil("drop", "leaves the alerter", file.model_copy(update={"engineer": "none"}))
    before_s = 0.0
    for number, at_s in sorted(shown.moved_s.items(), key=lambda each: each[1]):
        step = file.step[number]
        for kind, how, spoilt in _of_a_step(file, number, at_s, before_s, shown):
            alike = spoilt.step[:number] == file.step[:number] and not step.again
            from_s = at_s if step.while_ else min(at_s, spoilt.step[-1].at_s or 0)
            same_until_s = max(from_s - READING_S, 0.0) if alike else 0.0
            yield Spoil(kind, f"step {number + 1} {how}", spoilt, same_until_s)
        if step.while_:
            yield from _mistimed(file, number, shown)
        before_s = at_s


def _mistimed(file: ScenarioFile, number: int, shown: Demonstration) -> Iterator[Spoil]:
    """A standing prompt, at the last time that it was obeyed."""
    step, name = file.step[number], f"step {number + 1}"
    at_s = max(each_s for each_s, each in shown.made if each == number)
    before_s = max((each_s for each_s, _ in shown.made if each_s < at_s), default=0.0)
    cue_s = at_s - READING_S - 0.05
    put_off = f"({step.while_}) and (t_s < {cue_s:.2f} or t_s > {cue_s + LATE_S:.2f})"
    late = _changed(file, number, {"while_": put_off})
    yield Spoil("late", f"{name} {LATE_S:g} s late", late, max(cue_s, 0.0))
    if at_s - before_s > _WORTH_HURRYING_S:
        hurried = {"at_s": before_s + _HURRIED_S - READING_S, "while_": None, "after_s": None}
        made = step.model_copy(update=hurried | {"done": f"t_s > {before_s + _HURRIED_S:.2f}"})
        early = file.model_copy(update={"step": [*file.step, made]})
        yield Spoil("early", f"{name} early", early, max(before_s - READING_S, 0.0))


def _changed(file: ScenarioFile, number: int, keys: Mapping[str, Any]) -> ScenarioFile:
    steps = [*file.step]
    steps[number] = steps[number].model_copy(update=keys)
    return file.model_copy(update={"step": steps})


def _of_a_step(
    file: ScenarioFile, number: int, at_s: float, before_s: float, shown: Demonstration
) -> Iterator[tuple[str, str, ScenarioFile]]:
    step = file.step[number]
    settings = step.set.given if step.set else {}

    def instead(
        when_s: float = at_s, steps: Sequence[Step] = file.step, **moves: Any
    ) -> ScenarioFile:
        if step.while_:  # it is obeyed in the wrong way every time, but a job is asked for once
            once = {"while_": f"({step.while_}) and t_s < {at_s + READING_S:.2f}"}
            return _changed(file, number, moves | once if step.ask else moves)
        return _replaced(file, steps, number, at_s, when_s, moves)

    yield "drop", "dropped", instead(set=None, press=[], ask=None, transmit=None, call_signal=None)
    spoken = [name for name in _SPOKEN if getattr(step, name)]
    if len(settings) + len(step.press) + len(spoken) > 1:
        for control in settings:
            rest = {name: value for name, value in settings.items() if name != control}
            yield "drop", f"without {control}", instead(set=Settings.model_validate(rest))
    if not step.while_:
        yield "late", f"{LATE_S:g} s late", instead(at_s + LATE_S)
        if at_s - before_s > _WORTH_HURRYING_S:
            yield "early", "early", instead(before_s + _HURRIED_S)
    for control, hardest in _HARDEST.items():
        if settings.get(control, 0) not in (0, hardest, *_NOT_A_SERVICE_REDUCTION):
            if control != "automatic" or file.start.brake_valve != "24RL":
                harder = Settings.model_validate(settings | {control: hardest})
                yield "overdone", f"with {control} at {hardest}", instead(set=harder)
    if settings.get("automatic") != "emergency":
        dumped = Settings.model_validate(settings | _EMERGENCY)
        left = [_off_the_automatic(e) if n > number else e for n, e in enumerate(file.step)]
        yield "emergency", "in emergency", instead(steps=left, set=dumped)
        braked_before = not step.while_ and any(_brakes(each) for each in file.step[:number])
        if "automatic" in settings and braked_before:
            coasted = [_off_the_automatic(each) for each in file.step]
            yield (
                "emergency",
                "in emergency, with no air before",
                instead(steps=coasted, set=dumped),
            )
    for place, label in enumerate(step.press):
        for other in shown.choices.get(label.upper(), ()):
            answers = [*step.press[:place], other, *step.press[place + 1 :]]
            which = f" ({place + 1})" * (step.press.count(label) > 1)
            yield "answer", f"with {other} for {label}{which}", instead(press=answers)
    if step.ask:
        job = _WRONG_JOB.get(step.ask, "class_3" if step.ask in TESTS else "inspect")
        yield "answer", f"with {job} for {step.ask}", instead(ask=job)
    if step.transmit:
        call = _WRONG_CALL.get(step.transmit, "wrong_position")
        yield "answer", f"with {call} for {step.transmit}", instead(transmit=call)
    if step.call_signal:
        aspect = "diverging approach" if step.call_signal in (True, "clear") else "clear"
        yield "answer", f"calling {aspect}", instead(call_signal=aspect)


_SPOKEN = ("ask", "transmit", "call_signal")
_NOT_A_SERVICE_REDUCTION = ("release", "running", "suppression", "handle_off", "emergency")
_EMERGENCY: dict[str, object] = {"automatic": "emergency", "throttle": 0}


def _brakes(step: Step) -> bool:
    return step.set is not None and step.set.automatic not in (None, "release", "running")


def _off_the_automatic(step: Step) -> Step:
    """It makes no application, and waits for none."""
    if step.set is None or not _brakes(step) or step.while_:
        return step
    rest = step.set.model_copy(update={"automatic": None})
    return step.model_copy(update={"set": rest, "done": None, "again": False})


def _left_to_the_trainee(step: Step) -> list[Step]:
    """The crew makes any call that no step has, so one that never fires keeps it from them."""
    if not step.transmit and not step.call_signal:
        return []
    return [Step(when="t_s < 0", transmit=step.transmit, call_signal=step.call_signal)]


def _replaced(
    file: ScenarioFile,
    steps: Sequence[Step],
    number: int,
    at_s: float,
    when_s: float,
    moves: Mapping[str, Any],
) -> ScenarioFile:
    """The step's moves, changed, are made at `when_s`. The rest goes on as if all were well."""
    step = file.step[number]
    passed_over = step.without_moves().model_copy(
        update={"done": f"t_s > {max(at_s, when_s) - 0.05:.2f}"}
    )
    if step.again and not moves:  # only its first time is at the wrong time
        passed_over = step.model_copy(update={"at_s": max(at_s, when_s) + READING_S})
    spoken = {name: getattr(step, name) for name in _SPOKEN}
    made = Step(at_s=when_s, set=step.set, press=step.press, **spoken).model_copy(update=moves)
    if step.done:
        cue_s = max(when_s - READING_S, 0.0)
        made = made.model_copy(update={"at_s": cue_s, "done": f"t_s > {cue_s + READING_S:.2f}"})
    rest = [*steps[number + 1 :], *_left_to_the_trainee(step)]
    return file.model_copy(update={"step": [*steps[:number], passed_over, *rest, made]})

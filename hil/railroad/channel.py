"""The talk between the crew, the dispatcher and the foreman, one speaker at a time."""

from collections import deque
from collections.abc import Callable
from random import Random

from hil.files.scenario.calls import (
    CALLS,
    COPYING,
    REPORTS,
    Answer,
    Call,
    DispatcherManner,
    ForemanManner,
    Manner,
)
from hil.files.scenario.file import ScenarioFile, Step
from hil.railroad.call_words import CALLED, GRANTED
from hil.railroad.directive import BY_THE_CONDUCTOR, DIRECTIVE, Directive, Turn
from hil.railroad.dispatch import dispatch
from hil.railroad.occurrences import Occurrences
from hil.railroad.permission import MATTERS, PERMISSION, Permission, SpeedLimit
from hil.railroad.radio import Radio
from hil.railroad.railroad import Railroad
from hil.railroad.request import Request
from hil.railroad.rulings import Ruling, Rulings
from hil.train.train import Train
from onboard.events import Log
from onboard.view import CabView

WORDS_PER_S, PAUSE_S = 3.5, 1.0  # ours
CALLS_AGAIN_S = 45.0  # when a directive has been announced, and nobody answers
_DAY_MIN = 1440


class Channel:
    def __init__(
        self,
        file: ScenarioFile,
        train: Train,
        railroad: Railroad,
        radio: Radio,
        view: Callable[[], CabView],
        log: Log,
    ) -> None:
        self._file, self._train, self._railroad = file, train, railroad
        self._radio, self._log = radio, log
        self.rulings = Rulings(train, railroad, view)
        self.occurrences = Occurrences(train, railroad, view, log)
        if file.start.ptc == "active":
            self.occurrences.began_active()
        self.dispatcher, self.foreman = DispatcherManner(), ForemanManner()
        self.stuck: set[str] = set()
        self.requests: list[Request] = []
        self.permissions: dict[tuple[str, str], Permission] = {}  # by matter and place
        self.directive: Directive | None = None
        self._directives: deque[Directive] = deque()
        self._draws = Random(f"radio {file.seed}")
        self._free_s = self._announced_s = 0.0

    @property
    def free(self) -> bool:
        return self._log.now_s >= self._free_s

    @property
    def unanswered(self) -> list[Request]:
        """Those that only an `answer` step will settle come first."""
        return sorted(self.requests, key=lambda each: self._manner(each).answers != "by_hand")

    def awaits(self, call: Call) -> bool:
        return any(each.call == call for each in self.requests)

    def ruling(self, call: Call) -> Ruling:
        return self.rulings.on(call, lambda place: (call, place) in self.permissions)

    def order(self, step: Step) -> None:
        """The part of a step that is the dispatcher's or the foreman's."""
        if manner := step.dispatcher:
            self.dispatcher = self.dispatcher.model_copy(update=_given(manner))
            if manner.stuck:
                self.stuck.add(manner.stuck)
                self._railroad.signalling.held[manner.stuck] = "stop"
        if step.foreman:
            self.foreman = self.foreman.model_copy(update=_given(step.foreman))
        if step.signal:  # a permission was for the signal as it then stood
            self.permissions.pop(("stop_signal", step.signal.id), None)
            if step.signal.aspect != "stop":
                self.stuck.discard(step.signal.id)
        if step.bulletin:
            self.permissions.pop(("work_zone", step.bulletin.id), None)
        if step.directive:
            self._directives.append(Directive(step.directive, self._draws))
        if step.answer and self.requests:
            self._answer_by_hand(step.answer)
        elif step.answer:
            self._log.add("call_missing", "No call awaits an answer")

    def transmit(self, call: Call, reading: str = "", aside: bool = False) -> None:
        """The crew speaks. A call that is `aside` is the conductor's."""
        if call in COPYING:
            self._copy(call, reading, aside)
            return
        particulars = (self.occurrences.report(call) or "") if call in REPORTS else ""
        if call == "enforcement":
            particulars = particulars or "PTC has stopped us."
        place, words = self.ruling(call).place, self._crew_says(call, particulars, aside)
        earlier = next((e for e in self.requests if (e.call, e.place) == (call, place)), None)
        if earlier:  # calling again does not begin the wait again
            earlier.standing, earlier.aside = "asked", aside
        else:
            self.requests.append(Request(call, place, self._log.now_s, words, aside))

    def step(self) -> None:
        """Called each second."""
        if self._railroad.bulletins or self.permissions:
            self._lapse()
        self.occurrences.watch_work_zones()
        self.occurrences.watch_the_train()
        for request in self.requests[:]:
            if self.free and not request.agreement:
                self._answer(request)
        if (self.directive or self._directives) and self.free:
            self._announce()

    def _lapse(self) -> None:
        for key in [key for key in self.permissions if key[0] == "work_zone"]:
            if key[1] not in self._railroad.bulletins:
                del self.permissions[key]

    def _announce(self) -> None:
        unanswered = self.directive is not None and self.directive.stage == "announced"
        unanswered &= self.dispatcher.answers != "by_hand"
        if self.directive is None:
            self.directive = self._directives.popleft()
            self._log.add(DIRECTIVE, f"Directive {self.directive.name}: announced")
        elif not (unanswered and self._log.now_s >= self._announced_s + CALLS_AGAIN_S):
            return
        self._announced_s = self._log.now_s
        self._say("dispatcher", "I have a directive for you. Tell me when you are ready to copy.")

    def _copy(self, call: Call, reading: str, aside: bool) -> None:
        directive = self.directive
        if directive is None or not directive.allows(call):
            self._log.add("call_missing", f"No directive awaits the call {call}")
            return
        wrong = next(each for each in directive.readings if each != directive.reading)
        particulars = {"repeat": directive.reading, "repeat_wrongly": reading or wrong}
        words = self._crew_says(call, particulars.get(call, directive.completed_at), False)
        self._advance(directive, call, BY_THE_CONDUCTOR * aside)
        if directive.allows("dispatcher"):
            self.requests.append(Request(call, "", self._log.now_s, words))
        elif directive.stage == "in force":
            self.directive, order = None, directive.order
            step = Step(at_s=0, bulletin=order.bulletin, authority=order.authority)
            self.order(step)
            dispatch(self._railroad, step)

    def _advance(self, directive: Directive, turn: Turn, by: str = "") -> None:
        directive.take(turn)
        self._log.add(DIRECTIVE, f"Directive {directive.name}: {directive.stage}{by}")

    def _manner(self, request: Request) -> Manner:
        return self.foreman if CALLS[request.call].to == "foreman" else self.dispatcher

    def _answer(self, request: Request) -> None:
        manner, ruling = self._manner(request), self.ruling(request.call)
        match request.reply(ruling, manner, self._log.now_s):
            case "grant":
                self._grant(request)
            case "turn down":
                self._turn_down(request, f"Negative. {ruling.unfit or ruling.unsafe or manner.why}")
            case "say to wait":
                request.standing = "waiting"
                why = ruling.unsafe or manner.why or "I am not ready for you."
                self._reply(request, f"Wait. {why} I will call you.")
            case "drop":
                self.requests.remove(request)

    def _answer_by_hand(self, answer: Answer) -> None:
        request = self.unanswered[0]
        if not answer.grant and request.call == "enforcement":  # the train is still held
            request.standing = "waiting"
            self._reply(request, answer.words or "Negative. Stay where you are.")
        elif not answer.grant:
            self._turn_down(request, answer.words or "Negative.")
        elif request.place or not (unfit := self.ruling(request.call).unfit):
            self._grant(request, answer.words)
        else:  # there is no place for a permission to name
            self._turn_down(request, f"Negative. {unfit}")

    def _turn_down(self, request: Request, words: str) -> None:
        self.requests.remove(request)
        self._reply(request, words.strip())
        if request.call in COPYING and self.directive:
            self._log.add(DIRECTIVE, f"Directive {self.directive.name}: withdrawn")
            self.directive = None

    def _grant(self, request: Request, own_words: str = "") -> None:
        self.requests.remove(request)
        call, place = request.call, request.place
        if request.agreement:
            request.agreed = True
            self._reply(request, own_words or request.agreement)
            return
        if call in COPYING:
            self._reply(request, f"{own_words} {self._go_on_with_the_directive()}".strip())
            return
        limit, zone = None, self._railroad.bulletins.get(place)
        if call == "work_zone" and zone and self.foreman.mph:
            limit = SpeedLimit(self.foreman.mph, *sorted((zone.from_mp, zone.to_mp)))
        speed = f" at {limit.mph:g} mph" if limit else ""
        own_words += f" Go through{speed}." if own_words and limit else ""
        self._reply(request, own_words or GRANTED[call].format(place=place, speed=speed))
        if call in MATTERS:
            permission = self.permissions[call, place] = Permission(
                CALLS[call].to, call, place, limit
            )
            self._log.add(PERMISSION, permission.text)
        if call == "enforcement":
            self.occurrences.held = False
        elif call == "cut_out":  # to ask was to report
            self.occurrences.may_cut_out = True
            self.occurrences.report("ptc_failure")

    def _go_on_with_the_directive(self) -> str:
        directive = self.directive
        assert directive is not None
        was = directive.stage
        self._advance(directive, "dispatcher")
        if was != "repeated":
            return f"{'That is not correct. ' * (was == 'misread')}{directive.reading} Repeat."
        minutes = int(self._file.start.time_s + self._log.now_s) // 60 % _DAY_MIN
        directive.completed_at = f"{minutes // 60:02d}{minutes % 60:02d}"
        return f"That is correct. Complete at {directive.completed_at}."

    def _crew_says(self, call: Call, particulars: str, aside: bool) -> str:
        mp, rear_mp = f"{self._train.head_mp:.1f}", f"{self._train.rear_mp:.1f}"
        words = CALLED[call].format(mp=mp, rear_mp=rear_mp, particulars=particulars).strip()
        self._say(f"{self._file.office.train_id} to {CALLS[call].to}", words, aside)
        return words

    def _reply(self, request: Request, words: str) -> None:
        self._say(CALLS[request.call].to, words, request.aside)

    def _say(self, who: str, words: str, aside: bool = False) -> None:
        self._radio.call(f"{who[0].upper()}{who[1:]}: {words}", aside)
        self._free_s = self._log.now_s + PAUSE_S + len(words.split()) / WORDS_PER_S


def _given(manner: Manner) -> dict[str, object]:
    return {key: getattr(manner, key) for key in manner.model_fields_set}

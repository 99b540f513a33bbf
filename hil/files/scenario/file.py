"""The scenario file, as it is written."""

from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, model_validator

from firmware_bridge.frames import ValveType
from hal.files.bad_input import quoted
from hal.files.toml_model import Document, Mistake, Name, Prose, Table
from hil.files.rules.citations import falls_under, is_a_rule
from hil.files.scenario.actions import (
    AuthorityOrder,
    BulletinOrder,
    DerailOrder,
    EotId,
    Fault,
    FaultKind,
    FlagOrder,
    GroundWork,
    NewVisibility,
    RegulatingPsi,
    Settings,
    SignalCall,
    SignalOrder,
    SwitchOrder,
    TrainOrder,
    VisibilityFt,
)
from hil.files.scenario.calls import Answer, Call, DirectiveOrder, DispatcherManner, ForemanManner
from hil.files.scenario.condition import parse_condition
from hil.files.scenario.cuts import MOST_CUTS, StandingCut
from hil.files.scenario.jobs import Job, TestName
from hil.files.scenario.ride import Ride
from hil.files.scenario.truth import Truth
from hil.files.scenario.work import MOST_WORK, Work
from onboard.handover import PtcStart
from onboard.track.features import Direction, Milepost

LONGEST_S = 7 * 86_400
MOST_STEPS = 10_000


def _parses(text: str) -> str:
    parse_condition(text)
    return text


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _rule_or_any(value: Any) -> Any:
    words = " ".join(value.split()) if isinstance(value, str) else ""
    if value is not True and not is_a_rule(words):
        remedy = 'Give its railroad and number, such as "CP 6.2", or true for any rule.'
        raise Mistake(f"{quoted(value)} is not a rule", remedy)
    return words or True


RuleOrAny = Annotated[
    str | Literal[True], PlainValidator(_rule_or_any, json_schema_input_type=str | Literal[True])
]
ConditionText = Annotated[str, AfterValidator(_parses)]
Seconds = Annotated[float, Field(ge=0, le=LONGEST_S)]
FileName = Annotated[str, Field(pattern=r"^[^\x00-\x1f]{1,1000}$")]
Employee = Annotated[str, Field(pattern=r"^[0-9]{1,8}$")]


class Start(Table):
    milepost: Milepost
    direction: Direction = "increasing"
    track: Name | None = None
    speed_mph: float = Field(default=0, ge=0, le=150)
    shoving: bool = False
    brakes: Literal["charged", "empty"] = "charged"
    ptc: PtcStart = "active"
    eot: Literal["armed", "disarmed"] = "armed"
    eot_id: EotId = 12345
    leakage_psi_per_min: float = Field(default=0.5, ge=0, le=30)
    regulating_psi: RegulatingPsi | None = None
    brake_valve: ValveType = "electronic"
    overspeed_mph: float | None = Field(default=None, ge=5, le=160)
    temperature_f: float = Field(default=68, ge=-60, le=130)
    service: Literal["through", "local", "work", "yard"] = "through"
    rail: Literal["dry", "wet", "snow"] = "dry"
    visibility_ft: VisibilityFt | None = None  # absent: the air is clear
    time: str = Field(default="1200", pattern=r"^([01]\d|2[0-3])[0-5]\d$")
    employee: Employee = "4417"
    departure_test: Literal["due", "done"] = "due"
    territory: FileName | None = None  # the onboard's own copy, if it is out of date
    set: Settings = Settings()
    tests_due: list[TestName] = Field(default=[], max_length=20)
    picked_up: int = Field(default=0, ge=0)  # cars at the head end, for a Class II test

    @property
    def time_s(self) -> int:
        return int(self.time[:2]) * 3600 + int(self.time[2:]) * 60


class OfficeFiles(Table):
    train_id: str = Field(default="Q101", pattern=r"^[A-Z0-9-]{1,12}$")
    employee: Employee = "4417"
    consist: FileName | None = None  # what it reports, if that is not the truth
    new_software: bool = False


class Step(Table):
    at_s: Seconds | None = None
    when: ConditionText | None = None
    after_s: Seconds | None = None  # no sooner than this long after the step before it
    set: Settings | None = None
    signal: SignalOrder | None = None
    switch: SwitchOrder | None = None
    authority: AuthorityOrder | None = None
    bulletin: BulletinOrder | None = None
    train: TrainOrder | None = None
    flag: FlagOrder | None = None
    derail: DerailOrder | None = None
    visibility_ft: NewVisibility | None = None
    void: Name | None = None
    ground: GroundWork | None = None
    press: Annotated[
        list[Name],
        Field(max_length=100),
        BeforeValidator(_as_list, json_schema_input_type=list[str] | str),
    ] = []
    ask: Job | None = None
    transmit: Call | None = None
    directive: DirectiveOrder | None = None
    dispatcher: DispatcherManner | None = None
    foreman: ForemanManner | None = None
    answer: Answer | None = None
    call_signal: SignalCall | None = None
    fault: Fault | None = None
    clear: FaultKind | None = None
    say: Prose | None = None
    radio: Prose | None = None
    done: ConditionText | None = None  # its prompt is obeyed, and the next step may follow
    again: bool = False  # it fires once more whenever its `when` holds
    while_: ConditionText | None = Field(default=None, alias="while")  # it is a standing prompt

    @property
    def awaits_the_trainee(self) -> bool:
        return bool(self.done or self.while_)

    @property
    def has_moves(self) -> bool:
        return bool(self.set or self.press or self.call_signal or self.ask or self.transmit)

    def without_moves(self) -> "Step":
        moves = dict.fromkeys(("set", "call_signal", "ask", "transmit"))
        return self.model_copy(update={**moves, "press": []})

    @model_validator(mode="after")
    def _has_a_time_and_an_action(self) -> Self:
        triggers = {"at_s", "when", "after_s", "while_"}
        if not self.model_fields_set & triggers:
            raise Mistake("this step never fires", "Give it at_s, when or after_s.")
        if not self.model_fields_set - triggers - {"done", "again"}:
            raise Mistake("this step does nothing", "Give it set, signal, press or fault.")
        if self.while_ and (self.when or self.done or self.again):
            cause = "while already says when this step fires, and when it is done"
            raise Mistake(cause, "Leave out when, done and again.")
        if self.again and not (self.when and self.done):
            raise Mistake("this step would fire without end", "With again, give when and done.")
        return self


class Expect(Table):
    never: ConditionText | None = None
    always: ConditionText | None = None
    eventually: ConditionText | None = None
    finally_: ConditionText | None = Field(default=None, alias="finally")
    finding: RuleOrAny | None = None
    no_finding: RuleOrAny | None = None
    goal: Prose = ""  # the same in words, for a debrief

    @property
    def claims(self) -> list[tuple[str, str]]:
        """Those about the trace, each with its condition."""
        kinds = ("never", "always", "eventually", "finally_")
        return [(kind.rstrip("_"), text) for kind in kinds if (text := getattr(self, kind))]

    @property
    def finding_claims(self) -> list[tuple[str, str]]:
        """Those about the examiner's findings, each with its rule, which is blank for any."""
        rules = {"finding": self.finding, "no_finding": self.no_finding}
        return [(kind, "" if rule is True else rule) for kind, rule in rules.items() if rule]

    @model_validator(mode="after")
    def _claims_something(self) -> Self:
        if not self.claims and not self.finding_claims:
            remedy = "Give it never, always, eventually, finally, finding or no_finding."
            raise Mistake("this expects nothing", remedy)
        return self


Engineer = Literal["none", "vigilant", "auto"]
Steps = Annotated[list[Step], Field(max_length=MOST_STEPS)]


class Lesson(Table):
    pass_mark: int = Field(default=80, ge=0, le=100)
    teaches: list[Name] = Field(default=[], max_length=50)  # rules, such as "CSX 5504"
    ride: Ride | None = None

    def leaves_to_the_trainee(self, rule: str) -> bool:
        """A duty that it does not is the conductor's."""
        return self.ride is not None or any(falls_under(rule, each) for each in self.teaches)


class CommonMistake(Table):
    """Another engineer's way with the same railroad, and the rule that it breaks."""

    rule: Name
    engineer: Engineer = "vigilant"
    duration_s: Seconds | None = None
    step: Steps = []


class ScenarioFile(Document):
    title: Prose = ""
    briefing: Prose = ""
    territory: FileName
    consist: FileName
    columns: dict[Name, Name] = Field(default={}, max_length=200)  # what its tables' headings mean
    rules: FileName = Field(default="csx", examples=["csx", "bnsf", "cp", "rules.toml"])
    seed: int = Field(default=1, ge=0)
    duration_s: float = Field(gt=0, le=LONGEST_S)
    until: ConditionText | None = None
    engineer: Engineer = "vigilant"
    start: Start
    truth: Truth = Truth()
    office: OfficeFiles = OfficeFiles()
    cut: list[StandingCut] = Field(default=[], max_length=MOST_CUTS)
    work: list[Work] = Field(default=[], max_length=MOST_WORK)
    step: Steps = []
    expect: list[Expect] = Field(default=[], max_length=1000)
    lesson: Lesson | None = None
    mistake: CommonMistake | None = None

    def with_its_mistake(self) -> "ScenarioFile":
        """The railroad's steps as they were, and the controls in the mistaken engineer's hands."""
        assert self.mistake is not None
        mistaken = [
            step if n or step.after_s is None else step.model_copy(update=_from_the_start(step))
            for n, step in enumerate(self.mistake.step)
        ]
        return self.model_copy(
            update={
                "engineer": self.mistake.engineer,
                "duration_s": self.mistake.duration_s or self.duration_s,
                "step": [*(step.without_moves() for step in self.step), *mistaken],
            }
        )


def _from_the_start(first: Step) -> dict[str, float | None]:
    return {"at_s": max(first.at_s or 0, first.after_s or 0), "after_s": None}

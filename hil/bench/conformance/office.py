"""The office's checks. Whether its aspects are true cannot be tried, for only it knows them."""

import secrets
from itertools import pairwise
from typing import Any, NamedTuple

from pydantic import ValidationError

from firmware_bridge.office_messages import (
    Body,
    Bulletins,
    ConsistReport,
    Envelope,
    LogOn,
    Report,
    Status,
    TrackData,
)
from firmware_bridge.office_seal import Rejected, office_topic, report_topic, seal, unseal
from hil.bench.conformance import requirements as r
from hil.bench.conformance.check import Check
from hil.bench.conformance.findings import NotTried
from hil.bench.conformance.probe import Probe
from hil.files.scenario.loading import load_scenario
from onboard.track.aspects import ASPECTS, indication_of
from onboard.track.territory import Territory

_REPORT_EVERY_S = 2.0
_PLACES_TRIED = 8
_STRANGER = "99999998"


class Answer(NamedTuple):
    at_s: float
    envelope: Envelope


class Train:
    """One session of reports."""

    def __init__(self, probe: Probe) -> None:
        self.probe, self.session = probe, secrets.token_hex(4)
        self.key, self.topic = probe.wiring.key, report_topic(probe.wiring.locomotive)
        self.sequence, self.clock_s = 0, 0.0
        self._read, self._answers = len(probe.chunks), list[Answer]()

    def answers(self) -> list[Answer]:
        probe, topic = self.probe, office_topic(self.probe.wiring.locomotive)
        new, self._read = probe.chunks[self._read :], len(probe.chunks)
        for at_s, payload in new:
            try:
                self._answers.append(Answer(at_s, unseal(self.key, topic, payload)))
            except Rejected as why:
                saw = f"one that is {why}: {payload[:120]!r}"
                probe.judge(r.O2, False, "a report", "a sound message", saw)
        return self._answers

    def next(self, **keys: Any) -> Envelope:
        self.sequence, self.clock_s = self.sequence + 1, self.clock_s + _REPORT_EVERY_S
        body = Report(state="initializing", **keys)
        return Envelope(
            session=self.session, sequence=self.sequence, clock_s=self.clock_s, body=body
        )

    def _answered(self, before: int) -> list[Answer]:
        """Up to the status that answers the last report. The office may also speak unasked."""
        mine = [
            each
            for each in self.answers()[before:]
            if (each.envelope.session, each.envelope.clock_s) == (self.session, self.clock_s)
        ]
        ends = [n for n, each in enumerate(mine) if isinstance(each.envelope.body, Status)]
        return mine[: ends[0] + 1] if ends else []

    async def report(self, rule: r.Requirement = r.O1, **keys: Any) -> list[Body]:
        probe, before, since_s = self.probe, len(self.answers()), self.probe.now_s
        envelope = self.next(**keys)
        probe.write(seal(self.key, self.topic, envelope))
        await probe.until(lambda: self._answered(before), rule.within_s + 1)
        sent, answers = _told(envelope), self._answered(before)
        statuses = [e for _, e in self.answers()[before:] if isinstance(e.body, Status)]
        if statuses and rule is r.O1:
            echo = (answers[-1].envelope if answers else statuses[-1]).model_dump()
            expected = f"session {self.session}, clock_s {self.clock_s:g}"
            saw = f"session {echo['session']}, clock_s {echo['clock_s']:g}"
            probe.judge(r.O3, answers, sent, expected, saw)
        probe.judge_time(rule, since_s, answers[-1].at_s if answers else None, sent, "a status")
        return [each.envelope.body for each in answers]

    async def begin(self) -> None:
        if not self.probe.chunks:  # it may still be starting
            for _ in range(int(r.FIRST_WORD_S - r.O1.within_s)):
                self.probe.write(seal(self.key, self.topic, self.next()))
                if await self.probe.until(self.answers, 1):
                    break
        await self.report()

    async def passes_over(self, rule: r.Requirement, payloads: dict[str, bytes]) -> None:
        """Each of these has a clock that no good report has had, which an answer would echo."""
        before = len(self.answers())
        for payload in payloads.values():
            self.probe.write(payload)
            await self.probe.wait(0.2)
        await self.probe.wait(r.O1.within_s)
        clocks_s = [each.envelope.clock_s for each in self.answers()[before:]]
        echoes = [each for each in clocks_s if each % _REPORT_EVERY_S]
        saw = f"an answer with clock_s {echoes[0]:g}" if echoes else "none"
        sent = f"reports that were {', '.join(payloads)}"
        self.probe.judge(rule, not echoes, sent, "no answer", saw)

    def odd(self, sequence: int, tenths: int) -> Envelope:
        clock_s, body = self.clock_s + tenths / 10, Report(state="active")
        return Envelope(session=self.session, sequence=sequence, clock_s=clock_s, body=body)


def _told(envelope: Envelope) -> str:
    return f"report {envelope.sequence}, {envelope.body.model_dump_json(exclude_defaults=True)}"


def _one(bodies: list[Body], kind: type) -> Any:
    return next((each for each in bodies if isinstance(each, kind)), None)


def _kinds(bodies: list[Body]) -> str:
    return ", ".join(each.kind for each in bodies)


async def answers_each_report(probe: Probe) -> None:
    await (train := Train(probe)).begin()
    for _ in range(20):
        version = _one(await train.report(), Status).bulletins_version
        await train.report(bulletins_version=version)
    ours = [each for _, each in train.answers() if each.session == train.session]
    probe.judge(r.O2, True, f"{train.sequence} reports", "sound messages", f"{len(ours)} of them")
    for one, other in pairwise(ours):
        met, expected = other.sequence == one.sequence + 1, f"sequence {one.sequence + 1}"
        probe.judge(r.O4, met, f"{train.sequence} reports", expected, str(other.sequence))


async def refuses_a_forged_report(probe: Probe) -> None:
    await (train := Train(probe)).begin()
    key, topic, sequence = train.key, train.topic, train.sequence + 1
    signature = seal(key, topic, train.odd(sequence, 9)).partition(b" ")[0]
    payloads = {
        "signed with another key": seal(key + b"x", topic, train.odd(sequence, 1)),
        "signed for another topic": seal(key, topic + "x", train.odd(sequence + 1, 2)),
        "altered": signature + b" " + train.odd(sequence + 2, 3).model_dump_json().encode(),
        "unsigned": b" " + train.odd(sequence + 3, 4).model_dump_json().encode(),
        "bare": train.odd(sequence + 4, 5).model_dump_json().encode(),
        "malformed": seal(key, topic, train.odd(0, 6).model_copy(update={"sequence": -1})),
        "noise": b"\xff\x00{",
    }
    await train.passes_over(r.O5, payloads)
    await train.report()


async def refuses_a_replayed_report(probe: Probe) -> None:
    await (train := Train(probe)).begin()
    for _ in range(3):
        await train.report()
    payloads = {
        "numbered as the last": seal(train.key, train.topic, train.odd(train.sequence, 1)),
        "numbered before it": seal(train.key, train.topic, train.odd(train.sequence - 2, 2)),
    }
    await train.passes_over(r.O6, payloads)
    await train.report()


async def serves_a_train_that_restarts(probe: Probe) -> None:
    for _ in range(2):
        await Train(probe).report(r.O7)


async def sends_the_bulletins(probe: Probe) -> None:
    await (train := Train(probe)).begin()
    now = _one(await train.report(), Status).bulletins_version
    for held in None, None, now + 7, now - 1:
        bodies = await train.report(bulletins_version=held)
        bulletins, version = _one(bodies, Bulletins), _one(bodies, Status).bulletins_version
        saw = f"version {bulletins.version}" if bulletins else f"only {_kinds(bodies)}"
        sent, expected = f"bulletins_version {held}", f"bulletins of version {version}"
        probe.judge(r.O8, bulletins and bulletins.version == version, sent, expected, saw)


async def refuses_a_stranger(probe: Probe) -> None:
    await (train := Train(probe)).begin()
    for _ in range(2):
        bodies = await train.report(employee=_STRANGER)
        answer, wanted = _one(bodies, LogOn), LogOn(employee=_STRANGER, accepted=False)
        saw = answer.model_dump_json() if answer else f"only {_kinds(bodies)}"
        probe.judge(r.O9, answer == wanted, f"employee {_STRANGER}", wanted.model_dump_json(), saw)


async def _logged_on(train: Train) -> dict[str, str]:
    await train.begin()
    given = train.probe.setup.employee
    employee = given or load_scenario("first-run").file.office.employee
    bodies = await train.report(employee=employee)
    answer = _one(bodies, LogOn)
    if answer and not answer.accepted and not given:
        raise NotTried(f"it does not know employee {employee}: give --employee")
    met = answer and answer.accepted and answer.train_ids and answer.employee == employee
    saw = answer.model_dump_json() if answer else f"only {_kinds(bodies)}"
    train.probe.judge(r.O10, met, f"employee {employee}", "a log_on with a train", saw)
    return {"employee": employee, "train_id": answer.train_ids[0]}


async def sends_the_consist(probe: Probe) -> None:
    crew = await _logged_on(train := Train(probe))
    for held in None, None, 987_654:
        bodies = await train.report(r.O1, **crew, consist_version=held)
        consist, version = _one(bodies, ConsistReport), _one(bodies, Status).consist_version
        expected = f"version {version} of {crew['train_id']}"
        saw = f"version {consist.version} of {consist.train_id}" if consist else _kinds(bodies)
        sent = f"train {crew['train_id']}, consist_version {held}"
        probe.judge(r.O10, saw == expected, sent, f"the consist, {expected}", saw)


async def sends_the_track_data(probe: Probe) -> None:
    crew = await _logged_on(train := Train(probe))
    for _ in range(2):
        bodies = await train.report(r.O1, **crew, track_version="old")
        data, version = _one(bodies, TrackData), _one(bodies, Status).track_version
        try:
            saw = Territory.model_validate(data.territory).version if data else _kinds(bodies)
        except ValidationError as error:
            saw = f"a territory that is not valid: {error.errors()[0]['msg']}"
        expected = f"track data whose hash is {version}"
        probe.judge(r.O11, saw == version, "track_version old", expected, saw)


async def gives_aspects_that_agree(probe: Probe) -> None:
    crew = await _logged_on(train := Train(probe))
    data = _one(await train.report(r.O1, **crew, track_version="old"), TrackData)
    try:
        line = Territory.model_validate(data.territory if data else {})
    except ValidationError:
        raise NotTried("it sent no track data to say where its signals are") from None
    for number in range(_PLACES_TRIED):
        mp = line.from_mp + (line.to_mp - line.from_mp) * (number + 0.5) / _PLACES_TRIED
        status = _one(await train.report(r.O1, **crew, head_mp=mp), Status)
        wrong = [
            f"{name} is {full} in aspects, and {status.signals.get(name, 'left out')} in signals"
            for name, full in status.aspects.items()
            if full not in ASPECTS or status.signals.get(name) != indication_of(full).basic
        ]
        saw = wrong[0] if wrong else f"{len(status.aspects)} that agree"
        probe.judge(r.O12, not wrong, f"head_mp {mp:g}", "aspects that agree with signals", saw)


_ANSWERS = r.O1, r.O2, r.O3
CHECKS = (
    Check(answers_each_report, (*_ANSWERS, r.O4)),
    Check(serves_a_train_that_restarts, (r.O7,), _ANSWERS),
    *(
        Check(run, (rule,), (*_ANSWERS, r.O7))
        for run, rule in (
            (refuses_a_forged_report, r.O5),
            (refuses_a_replayed_report, r.O6),
            (sends_the_bulletins, r.O8),
            (refuses_a_stranger, r.O9),
            (sends_the_consist, r.O10),
            (sends_the_track_data, r.O11),
            (gives_aspects_that_agree, r.O12),
        )
    ),
)

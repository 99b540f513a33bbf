"""The back office. It answers each report with whatever the train lacks."""

from dataclasses import dataclass
from math import inf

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
from hal.ports import StreamPort, Wiring
from hil.files.consists.report import consist_report
from hil.files.scenario.loading import Scenario
from hil.railroad.railroad import Railroad
from onboard.events import Log
from onboard.track.aspects import indication_of

_DAY_S = 86_400
_RETELL_S = 10.0


@dataclass
class Files:
    """What the office has on file about this train and this day."""

    consist: ConsistReport
    employee: str
    software_version: int = 1
    start_s: int = 12 * 3600
    temperature_f: float = 68.0

    @classmethod
    def of(cls, scenario: Scenario) -> "Files":
        office, start = scenario.file.office, scenario.file.start
        consist = consist_report(scenario.reported_consist, office.train_id)
        return cls(
            consist, office.employee, 1 + office.new_software, start.time_s, start.temperature_f
        )


class ReportReader:
    """Tells a log why it rejects a report, but does not fill it with one reason."""

    def __init__(self, wiring: Wiring, log: Log | None) -> None:
        self._key, self._topic, self._log = wiring.key, report_topic(wiring.locomotive), log
        self._told, self._told_s = "", -inf

    def read(self, payload: bytes) -> Envelope | None:
        try:
            return unseal(self._key, self._topic, payload)
        except Rejected as reason:
            log = self._log
            if log and (str(reason) != self._told or log.now_s > self._told_s + _RETELL_S):
                self._told, self._told_s = str(reason), log.now_s
                log.add("office_rejected", f"The office rejected a report: {reason}")
            return None


class Office:
    def __init__(
        self,
        wiring: Wiring,
        railroad: Railroad,
        files: Files,
        log: Log | None = None,
        port: StreamPort | None = None,
    ) -> None:
        self._port, self._key = port or wiring.stream("office", "device"), wiring.key
        self._reader, self._down = ReportReader(wiring, log), office_topic(wiring.locomotive)
        self._railroad, self._files = railroad, files
        self.outage = False
        self.heard: Envelope | None = None
        self._sent = 0
        self._told_revision = railroad.revision

    def step(self, now_s: float) -> None:
        news = self._railroad.revision != self._told_revision
        if not (news or self._port.waiting):
            return
        for payload in self._port.receive():
            news |= self._hear(payload)
        if news and self.heard and isinstance(self.heard.body, Report):
            for body in self._answers(now_s, self.heard.body):
                self._sent += 1
                answer = self.heard.model_copy(update={"sequence": self._sent, "body": body})
                self._port.send(seal(self._key, self._down, answer))
        self._told_revision = self._railroad.revision

    def _hear(self, payload: bytes) -> bool:
        if (envelope := self._reader.read(payload)) is None:
            return False
        last = self.heard
        if last and last.session == envelope.session and envelope.sequence <= last.sequence:
            return False
        self.heard = envelope
        return True

    def _answers(self, now_s: float, report: Report) -> list[Body]:
        files, railroad = self._files, self._railroad
        territory, known = railroad.database.territory, report.employee == files.employee
        answers: list[Body] = []
        if report.employee and not report.train_id:
            trains = [files.consist.train_id] * known
            answers.append(LogOn(employee=report.employee, accepted=known, train_ids=trains))
        if known and report.train_id == files.consist.train_id:
            if report.consist_version != files.consist.version:
                answers.append(files.consist)
            if report.track_version not in (None, territory.version):
                answers.append(TrackData(territory=territory.track_data()))
        if report.bulletins_version != railroad.bulletins_version:
            bulletins = list(railroad.bulletins.values())
            answers.append(Bulletins(version=railroad.bulletins_version, bulletins=bulletins))
        signals, switches = railroad.waysides_near(report.head_mp)
        status = Status(
            signals={name: indication_of(each).basic for name, each in signals.items()},
            aspects={
                name: each for name, each in signals.items() if each != indication_of(each).basic
            },
            switches=switches,
            authority=railroad.authority,
            consist_version=files.consist.version,
            bulletins_version=railroad.bulletins_version,
            track_version=territory.version,
            software_version=files.software_version,
            local_time_s=int(files.start_s + now_s) % _DAY_S,
            temperature_f=files.temperature_f,
            outage=self.outage,
        )
        return [*answers, status]

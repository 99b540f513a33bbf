"""The office in a process of its own, where it knows the train only by its reports."""

from collections import deque

from firmware_bridge.office_messages import Report
from hal.ports import StreamPort, Wiring
from hil.files.scenario.loading import Scenario
from hil.railroad.dispatch import dispatch
from hil.railroad.railroad import Railroad
from hil.standins.office import Files, Office, ReportReader
from onboard.events import Event, Log
from onboard.track.database import TrackDatabase
from onboard.track.features import SIGNS
from onboard.units import FT_PER_MILE

_MOST_TRAINS = 16


class RemoteOffice:
    """Each session gets a railroad of its own, so that no train finds another's signals."""

    def __init__(self, wiring: Wiring, scenario: Scenario) -> None:
        self._wiring, self._scenario, self._log = wiring, scenario, Log()
        self._port = wiring.stream("office", "device")
        self._reader = ReportReader(wiring, self._log)
        self._trains: dict[str, _OneTrain] = {}  # the longest silent first

    def news(self) -> list[Event]:
        return self._log.take()

    def step(self, now_s: float) -> None:
        self._log.now_s = now_s
        for payload in self._port.receive():
            if envelope := self._reader.read(payload):
                train = self._trains.pop(envelope.session, None)
                train = train or _OneTrain(self._wiring, self._scenario, self._port)
                train.port.waiting.append(payload)
                self._trains[envelope.session] = train
        for session in list(self._trains)[:-_MOST_TRAINS]:
            del self._trains[session]
        for train in self._trains.values():
            train.step()


class _SortedPort:
    """Holds one train's reports."""

    def __init__(self, shared: StreamPort) -> None:
        self.waiting: list[bytes] = []
        self._shared = shared

    def send(self, data: bytes) -> None:
        self._shared.send(data)

    def receive(self) -> list[bytes]:
        payloads, self.waiting = self.waiting, []
        return payloads


class _OneTrain:
    """It takes the scenario's steps that go by the clock alone, and the clock from the train."""

    def __init__(self, wiring: Wiring, scenario: Scenario, shared: StreamPort) -> None:
        start, database = scenario.file.start, TrackDatabase(scenario.territory)
        self._behind_mi = SIGNS[start.direction] * scenario.consist.length_ft / FT_PER_MILE
        track = start.track or database.tracks_at(start.milepost)[0].id
        self._log, self._train_s = Log(), 0.0
        self._railroad = Railroad(
            database, track, start.milepost, start.milepost - self._behind_mi, self._log
        )
        self.port = _SortedPort(shared)
        self._office = Office(wiring, self._railroad, Files.of(scenario), port=self.port)
        timed = (step for step in scenario.file.step if step.when is None and step.after_s is None)
        self._steps = deque(sorted(timed, key=lambda step: step.at_s or 0))

    def step(self) -> None:
        heard = self._office.heard
        if heard and heard.clock_s > self._train_s and isinstance(heard.body, Report):
            if (head_mp := heard.body.head_mp) is not None:
                dt_s = heard.clock_s - self._train_s
                self._railroad.move(dt_s, head_mp, head_mp - self._behind_mi)
            self._train_s = heard.clock_s
        while self._steps and (self._steps[0].at_s or 0) <= self._train_s:
            dispatch(self._railroad, self._steps.popleft())
        self._office.step(self._train_s)
        self._log.take()

"""Records a run so that the file stands alone: the wires, the true train, and the scenario."""

from collections.abc import Sequence
from dataclasses import asdict, fields
from datetime import datetime
from functools import partial
from io import BufferedWriter

import msgspec
from msgspec.structs import replace

from firmware_bridge.office_seal import office_topic, report_topic, resealed
from hal.ports import RawFrame
from hil.examiner.sample import SAMPLE_EVERY_S
from hil.files.consists.consist import Consist, Figures
from hil.files.scenario.columns import COLUMNS
from hil.railroad.situation import Situation
from hil.recording.bus_signals import UNREADABLE, decoded
from hil.recording.schemas import EVENTS, OUTCOME, SITUATION, SLACK, TRACE, layout_of
from hil.run.expectations import Claim
from hil.run.feel import coarse_slack_of
from hil.run.observer import RowObserver
from hil.run.row import TraceRow
from hil.run.world import World
from onboard.events import Event
from onboard.recorder import EventRecorder
from onboard.release import release
from onboard.traffic import Traffic

CYCLES_PER_VIEW = 4  # as often as the cab is drawn
CYCLES_PER_SLACK = 20
RECORDING_KEY = b"recording"  # stands in for the rig's key, which is a secret
UNFINISHED = "unfinished"  # the kind of the event that closes a run which was left early
_UNSTAMPED = (0, b"")  # the clock gives such a frame the present time


def _listed(consist: Consist) -> list[dict[str, object]]:
    """Few vehicles have figures of their own, so those keys are written only where they do."""
    usual = {"dynamic_cut_out": False, "own": asdict(Figures())}
    return [
        {key: value for key, value in asdict(each).items() if (key, value) not in usual.items()}
        for each in consist.vehicles
    ]


class Recorder(RowObserver):
    def __init__(self, file: BufferedWriter, trainee: str = "") -> None:
        super().__init__(SAMPLE_EVERY_S)
        self._file, self._trainee = file, trainee
        self._written: dict[str, tuple[int, bytes]] = {}  # by bus topic: in which second, and what
        self._recorder: EventRecorder | None = None
        self._saw_the_end = False
        self._situation: Situation | None = None

    def begin(self, world: World) -> None:
        self._world = world
        scenario, handover, self._clock = world.scenario, world.handover, world.clock
        plain = [
            each.name for each in fields(handover) if each.name not in ("database", "rules", "key")
        ]
        made_by = {"release": release(), "onboard_outside": world.relay is not None}
        if self._trainee:  # otherwise the same run gives the same bytes
            made_by["began"] = datetime.now().astimezone().isoformat(timespec="seconds")
        rules = {"rules": scenario.rules_file.model_dump()} if scenario.rules_file else {}
        cuts = {name: _listed(each) for name, each in scenario.cuts.items()}
        recorder = self._recorder = EventRecorder(
            self._file,
            {
                "scenario": scenario.file.model_dump(
                    by_alias=True, exclude_unset=True, warnings=False
                ),
                "territory": scenario.territory.model_dump(exclude_defaults=True),
                "onboard_territory": scenario.onboard_territory.model_dump(exclude_defaults=True),
                "consist": _listed(scenario.consist),
                "reported_consist": _listed(scenario.reported_consist),
                "handover": {name: getattr(handover, name) for name in plain},
                "trainee": self._trainee,
                "made_by": made_by,
                **rules,
                **({"cuts": cuts} if cuts else {}),
            },
            partial(layout_of, world.relay is not None),
        )

        def keyless(traffic: Traffic, topic: str) -> Traffic:
            if not traffic.office:
                return traffic
            payloads = [
                resealed(handover.key, RECORDING_KEY, topic, each) for each in traffic.office
            ]
            return replace(traffic, office=payloads)

        down, up = office_topic(handover.locomotive), report_topic(handover.locomotive)

        def cycle(now_s: float, heard: Traffic, said: Traffic) -> None:
            frames = heard.can + said.can
            if self._clock.live:  # before anything is written, which takes time
                times_s = [self._clock.time_of(frame, now_s) for frame in frames]
            recorder.set_time(now_s, self._clock.time_of(_UNSTAMPED, now_s))
            recorder.cycle(keyless(heard, down), keyless(said, up))
            if self._clock.live:
                for frame, at_s in zip(frames, times_s, strict=True):
                    recorder.write(*decoded(*frame), at_s)
            else:
                self._write_changes(recorder, int(now_s), frames)

        world.traffic_observers.append(cycle)

    def _write_changes(self, recorder: EventRecorder, second: int, frames: list[RawFrame]) -> None:
        """In virtual time a frame that repeats tells nothing, so once a second is enough."""
        for frame in frames:
            topic, signals = decoded(*frame)
            if self._written.get(topic) != (second, signals) or topic == UNREADABLE:
                self._written[topic] = second, signals
                recorder.write(topic, signals)

    def see(self, world: World, events: list[Event], last: bool) -> None:
        assert self._recorder is not None
        self._recorder.set_time(world.now_s, self._clock.time_of(_UNSTAMPED, world.now_s))
        self._saw_the_end = last
        for event in events:
            self._recorder.note(EVENTS, event._asdict())
        if events or last or world.cycles % CYCLES_PER_VIEW == 0:
            self._recorder.show(world.view())
            if (situation := world.outlook.situation()[1]) != self._situation:
                self._situation = situation
                self._recorder.write(SITUATION, msgspec.json.encode(situation))
        if world.cycles % CYCLES_PER_SLACK == 0:
            self._recorder.write(SLACK, msgspec.json.encode(coarse_slack_of(world.train)))
        super().see(world, events, last)

    def write(self, row: TraceRow) -> None:
        assert self._recorder is not None
        self._recorder.note(TRACE, dict(zip(COLUMNS, row.values_of(COLUMNS), strict=True)))

    def conclude(self, claims: Sequence[Claim]) -> None:
        assert self._recorder is not None
        if not self._saw_the_end:
            world = self._world
            world.log.now_s = world.now_s
            if world.scenario.file.lesson:  # any other run is over when its driver says so
                world.log.add(UNFINISHED, "The lesson was left before its end")
            for event in world.log.take():
                self._recorder.note(EVENTS, event._asdict())
        self._recorder.note(OUTCOME, {"claims": list(map(asdict, claims))})
        self._recorder.flush()

    def finish(self) -> None:
        if self._recorder:
            recorder, self._recorder = self._recorder, None
            recorder.finish()

    def close(self) -> None:
        try:
            self.finish()
        finally:
            self._file.close()

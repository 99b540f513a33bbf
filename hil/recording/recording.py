"""Opens a recording, of this release or an earlier one."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter

from firmware_bridge.frames import BrakeStatus, LocomotiveStatus, StandControls, StandSwitches
from hal.can_node import CanInbox
from hal.files.bad_input import BadInput
from hal.files.toml_model import printable
from hil.files.consists.consist import Consist, Vehicle
from hil.files.rules.file import RulesFile
from hil.files.scenario.columns import COLUMNS, WORDS, Row
from hil.files.scenario.file import ScenarioFile
from hil.files.scenario.loading import Scenario
from hil.recording.container import Container
from hil.recording.recorder import RECORDING_KEY
from hil.recording.schemas import EVENTS, OUTCOME, SITUATION, SLACK, SOMETIMES_BLANK, TRACE
from hil.run.expectations import Claim
from hil.run.row import HANDLE_COLUMNS, ONBOARD_COLUMNS
from onboard.events import Event
from onboard.handover import Handover
from onboard.power_up import power_up
from onboard.process import Computer
from onboard.recorder import FORMAT, HEARD, unpack_traffic
from onboard.track.database import TrackDatabase
from onboard.track.territory import Territory
from onboard.view import ViewPort

_VEHICLES, _EVENT = TypeAdapter(tuple[Vehicle, ...]), TypeAdapter(Event)
_CLAIMS = TypeAdapter(dict[str, list[Claim]])
_MAY_BE_ABSENT = frozenset({"stand_heard", "horn_lever", "eot_switch"})
_MAY_BE_ABSENT |= {"sight_ft", "next_signal", "headlight"}
_MAY_BE_ABSENT |= {"fence", "remote_throttle", "remote_dynamic"}
_MAY_BE_ABSENT |= {"max_l_over_v", "cars", "coupling_mph", "ground_call", "ground_cars"}
_MAY_BE_BLANK = ONBOARD_COLUMNS | SOMETIMES_BLANK | _MAY_BE_ABSENT
_LARGEST = 1e9


class Recording:
    def __init__(self, path: Path) -> None:
        self.path, self.container = path, Container(path)
        first = next(iter(self.container), None)
        version = self.container.metadata.get("format")
        if version is None:
            raise BadInput("is not a Headend recording", "Make one with --record.", path)
        if version != str(FORMAT):
            raise BadInput("is in a newer format than this release reads", "Upgrade Headend.", path)
        if first is None and self.container.condition == "cut short":
            raise BadInput("is cut short before its run begins", "Record it again.", path)
        with self.reading():
            attached = {name: json.loads(data) for name, data in self.container.attachments.items()}
            self.scenario = Scenario(
                ScenarioFile.model_validate(attached["scenario"]),
                Territory.model_validate(attached["territory"]),
                _consist(attached["consist"]),
                _consist(attached["reported_consist"]),
                Territory.model_validate(attached["onboard_territory"]),
                RulesFile.model_validate(attached["rules"]) if "rules" in attached else None,
                {name: _cut(each) for name, each in attached.get("cuts", {}).items()},
            )
            self._rules = self.scenario.rules.onboard
            self._handover = attached["handover"]
            made_by = attached.get("made_by", {})  # release 0.1.0 kept neither this nor views
            self.release = printable(made_by.get("release", "0.1.0"))[:60]
            self.has_views, self.onboard_outside = (
                bool(made_by),
                bool(made_by.get("onboard_outside")),
            )
            self.trainee = printable(attached.get("trainee", ""))
            began, written_s = made_by.get("began"), path.stat().st_mtime
            date = datetime.fromisoformat(began) if began else datetime.fromtimestamp(written_s)
            self.date = date if date.tzinfo else date.astimezone()
        self.claims: list[Claim] | None = None  # known once the rows are read, if it was concluded
        self.last_events: list[Event] = []  # likewise: those after the last row
        self.situations: list[tuple[float, bytes]] = []  # likewise: each with its time
        self.slacks: list[tuple[float, bytes]] = []  # likewise

    @contextmanager
    def reading(self) -> Iterator[None]:
        """What passes the file's own checksums may still have been written by another program."""
        try:
            yield
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            remedy = "Use the file as it was recorded."
            raise BadInput("does not hold what a recording should", remedy, self.path) from None

    def new_onboard(self) -> tuple[Computer, ViewPort]:
        """As the recorded one was before it had heard anything."""
        database = TrackDatabase(self.scenario.onboard_territory)
        with self.reading():
            return power_up(Handover(database, self._rules, RECORDING_KEY, **self._handover))

    def rows(self) -> Iterator[tuple[Row, list[Event]]]:
        """Each with the events since the one before."""
        events: list[Event] = []
        self.situations, self.slacks = [], []
        wires = None if "sealed" in self.container.metadata else _FirstRelease(self.scenario)
        with self.reading():
            for topic, time_ns, data in self.container:
                if topic == TRACE:
                    row = json.loads(data)
                    yield checked_row({**wires.columns(events), **row} if wires else row), events
                    events = []
                elif topic == EVENTS:
                    event = _EVENT.validate_python(json.loads(data))
                    events.append(event._replace(text=printable(event.text)))
                elif topic == SLACK:
                    self.slacks.append((time_ns / 1e9, data))
                elif topic == SITUATION:
                    self.situations.append((time_ns / 1e9, data))
                elif topic == OUTCOME:
                    self.claims = _CLAIMS.validate_json(data)["claims"]
                elif topic == HEARD and wires:
                    wires.inbox.take(time_ns / 1e9, unpack_traffic(data).can)
        self.last_events = events


class _FirstRelease:
    """Works out the columns that its recordings lack, from the frames that they do hold."""

    def __init__(self, scenario: Scenario) -> None:
        self.inbox = CanInbox(StandControls, StandSwitches, BrakeStatus, LocomotiveStatus)
        self._consist, self._hand_brakes = scenario.consist, 0

    def columns(self, events: list[Event]) -> Row:
        latest, vehicles = self.inbox.latest, self._consist.vehicles
        for event in events:
            if event.text.startswith("Hand brakes"):
                self._hand_brakes = self._consist.cars * event.text.endswith("applied")
        handles = latest(StandControls) or StandControls(), latest(StandSwitches) or StandSwitches()
        return {
            **{column: read(*handles) for column, read in HANDLE_COLUMNS.items()},
            "stand_heard": int(bool(latest(StandControls) and latest(StandSwitches))),
            "exhausting": int((latest(BrakeStatus) or BrakeStatus()).exhausting),
            "motors_hot": int((latest(LocomotiveStatus) or LocomotiveStatus()).motors_hot),
            "hand_brakes": self._hand_brakes,
            "retainers": 0,
            "cars_cut_out": sum(each.cut_out for each in vehicles),
            "dynamic_axles": sum(each.dynamic_axles for each in vehicles),
            **dict.fromkeys(("slow_order_mph", "equipment_mph")),
            **dict.fromkeys(("ground_job", "radio"), ""),
        }


def _consist(vehicles: object) -> Consist:
    consist = Consist(_VEHICLES.validate_python(vehicles))
    if not consist.vehicles[0].working or not all(each.spec for each in consist.vehicles):
        raise ValueError("no lead locomotive")
    return consist


def _cut(vehicles: object) -> Consist:
    consist = Consist(_VEHICLES.validate_python(vehicles))
    if not consist.vehicles or not all(each.spec for each in consist.vehicles):
        raise ValueError("no cars")
    return consist


def checked_row(row: dict[str, Any]) -> Row:
    for name in COLUMNS:
        value = row.setdefault(name, None) if name in _MAY_BE_ABSENT else row[name]
        if value is None and name in _MAY_BE_BLANK:
            continue
        if name in WORDS:
            row[name] = value if value.isprintable() else printable(value)
        elif not -_LARGEST < value < _LARGEST:
            raise ValueError(name)
    if max(abs(row["head_mp"]), abs(row["rear_mp"])) > 100_000:
        raise ValueError("off any territory")
    return row

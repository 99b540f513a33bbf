"""Reads a row of the trace off the world, and writes rows as CSV."""

import csv
from collections.abc import Sequence
from typing import TextIO

from firmware_bridge.frames import StandControls, StandSwitches
from hil.files.scenario.columns import COLUMNS, WORDS, Row
from hil.files.tables.sheet import as_text
from hil.run.expectations import Claim
from hil.run.world import World
from hil.train.gauges import Gauges
from onboard.events import Event
from onboard.process import CYCLES_PER_S
from onboard.ptc.states import State


class Interval:
    """What has happened since the last row: the greatest coupler forces, and the events."""

    def __init__(self) -> None:
        self._draft_klb = self._buff_klb = 0.0
        self._events: list[Event] = []

    def see(self, gauges: Gauges, events: list[Event]) -> None:
        self._draft_klb = max(self._draft_klb, gauges.max_draft_klb)
        self._buff_klb = max(self._buff_klb, gauges.max_buff_klb)
        self._events += events

    def take(self) -> Row:
        row: Row = {
            "max_draft_klb": round(self._draft_klb, 1),
            "max_buff_klb": round(self._buff_klb, 1),
            "event": " | ".join(event.text for event in self._events),
        }
        self._draft_klb = self._buff_klb = 0.0
        self._events.clear()
        return row


def read_row(world: World, interval: Interval) -> Row:
    train, onboard, traction = world.train, world.onboard, world.plant.traction
    read, ptc, rear = train.gauges, onboard.ptc, onboard.head_of_train.rear
    limit, protection = ptc.limit, ptc.protection if ptc.state == State.ACTIVE else None
    targets = protection.outlook.targets if protection else []
    return {
        "t_s": world.now_s,
        "head_mp": round(train.head_mp, 5),
        "head_ft": round(read.run_ft, 1),
        "speed_mph": round(abs(read.speed_mph), 2),
        "mr_psi": round(read.mr_psi, 2),
        "er_psi": round(read.er_psi, 2),
        "bp_psi": round(read.bp_psi, 2),
        "bp_rear_psi": round(read.bp_rear_psi, 2),
        "bc_psi": round(read.bc_psi, 2),
        "flow_cfm": round(read.flow_cfm, 1),
        "car_bc_front_psi": round(read.car_bc_front_psi, 2),
        "car_bc_rear_psi": round(read.car_bc_rear_psi, 2),
        "aux_rear_psi": round(read.aux_rear_psi, 2),
        "horn": int(traction.horn),
        "penalty": int(train.drive.penalty),
        "emergency": int(train.drive.vent or read.venting),
        "pcs_open": int(traction.pcs_open),
        "alerter": onboard.alerter.state,
        "ptc_state": ptc.state.value,
        "ptc_banner": onboard.banner.text,
        "eot_psi": rear.pressure_psi if rear else None,
        "eot_status": onboard.head_of_train.status,
        "ptc_prompt": onboard.conversation.page.prompt,
        "ptc_target": targets[0].name if targets else "",
        "ptc_limit_mph": limit.mph if limit else None,
        "recovery": onboard.brakes.emergency.next_step or onboard.brakes.penalty.next_step,
        "track": world.railroad.footprint.track_at_end(train.facing),
        "rear_mp": round(train.rear_mp, 5),
        "rear_speed_mph": round(abs(read.rear_mph), 2),
        "effort_klb": round(read.effort_klb + read.remote_effort_klb, 1),
        "wheel_slip": int(read.slipping),
        "broken_knuckles": read.broken_knuckles,
        "fuel_gal": round(read.fuel_gal, 2),
        "wheel_f": round(train.conditions.temperature_f + read.wheel_rise_f),
        "throttle": onboard.cab.stand.throttle,
        "dynamic": onboard.cab.stand.dynamic,
        "trouble": ", ".join(onboard.health.troubles),
        "speed_valid": int(onboard.navigator.speed_valid),
        "position_sigma_ft": round(onboard.navigator.sigma_ft, 1),
        **interval.take(),
        **handle_columns(onboard.cab.stand, onboard.cab.switches),
        "exhausting": int(read.exhausting),
        "motors_hot": int(read.motor_heat >= 1),
        "hand_brakes": train.hand_brakes,
        "retainers": train.retainers,
        "cars_cut_out": len(train.tagged_out),
        "dynamic_axles": train.dynamic_axles,
        "slow_order_mph": world.railroad.slow_order_mph(train.head_mp),
        "equipment_mph": world.ground_crew.site.equipment_mph,
        "ground_job": world.ground_crew.job or "",
        "radio": world.radio.last_words,
    }


def handle_columns(stand: StandControls, switches: StandSwitches) -> Row:
    ptc = (
        switches.ptc_penalty_cut_out or switches.ptc_emergency_cut_out or switches.ptc_horn_cut_out
    )
    return {
        "reverser": stand.reverser,
        "automatic": stand.automatic,
        "independent": round(stand.independent, 2),
        "bail": int(stand.bail),
        "sand": int(stand.sand),
        "regulating_psi": switches.regulating_psi,
        "cut_out_valve": switches.cut_out_valve,
        "isolated": int(switches.isolated),
        "cut_out": ("ptc " * ptc + "overspeed" * switches.overspeed_cut_out).strip(),
    }


class Observer:
    """Something that keeps a record of a run."""

    def begin(self, world: World) -> None:
        """Called before anything has crossed a wire."""

    def see(self, world: World, events: list[Event], last: bool) -> None:
        """Called each cycle."""

    def conclude(self, claims: Sequence[Claim]) -> None:
        """Called when the run is over, or is given up."""


class RowObserver(Observer):
    def __init__(self, every_s: float) -> None:
        self._every, self._interval = max(1, round(every_s * CYCLES_PER_S)), Interval()

    def see(self, world: World, events: list[Event], last: bool) -> None:
        self._interval.see(world.train.gauges, events)
        if last or world.cycles % self._every == 0:
            self.write(world.now_s, read_row(world, self._interval))

    def write(self, now_s: float, row: Row) -> None:
        raise NotImplementedError


class TraceWriter(RowObserver):
    def __init__(self, file: TextIO, every_s: float) -> None:
        super().__init__(every_s)
        self._csv = csv.DictWriter(file, COLUMNS, extrasaction="ignore", lineterminator="\n")
        self._csv.writeheader()

    def write(self, now_s: float, row: Row) -> None:
        self._csv.writerow(row | {name: as_text(str(row[name])) for name in WORDS})

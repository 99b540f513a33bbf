"""A row of the trace. It keeps the moment, and works out a column only when that is read."""

from collections.abc import Callable, Iterable, Iterator, Mapping

from firmware_bridge.frames import StandControls, StandSwitches
from hil.files.scenario.columns import COLUMNS, Value
from hil.railroad.outlook import headlight_of
from hil.run.world import World
from hil.train.gauges import Gauges
from onboard.events import Event


class Interval:
    """What has happened since the last row: the greatest coupler forces, and the events."""

    def __init__(self) -> None:
        self.draft_klb = self.buff_klb = 0.0
        self.events: list[Event] = []

    def see(self, gauges: Gauges, events: list[Event]) -> None:
        if gauges.max_draft_klb > self.draft_klb:
            self.draft_klb = gauges.max_draft_klb
        if gauges.max_buff_klb > self.buff_klb:
            self.buff_klb = gauges.max_buff_klb
        self.events += events

    def take(self) -> tuple[float, float, list[Event]]:
        taken = self.draft_klb, self.buff_klb, self.events
        self.draft_klb, self.buff_klb, self.events = 0.0, 0.0, []
        return taken


class TraceRow(Mapping[str, Value]):
    def __init__(self, world: World, interval: Interval) -> None:
        train, railroad = world.train, world.railroad
        self.t_s, self.view = world.now_s, world.view()
        self.gauges, self.traction = train.gauges, world.plant.traction
        self.head_mp, self.rear_mp = train.head_mp, train.rear_mp
        self.penalty, self.vent = train.drive.penalty, train.drive.vent
        self.temperature_f = train.conditions.temperature_f
        self.draft_klb, self.buff_klb, self.events = interval.take()
        self.track = railroad.footprint.track_at_end(train.facing)
        self.slow_order_mph = railroad.slow_order_mph(self.head_mp) if railroad.bulletins else None
        self.hand_brakes, self.retainers = train.hand_brakes, train.retainers
        self.cars_cut_out, self.dynamic_axles = len(train.tagged_out), train.dynamic_axles
        self.equipment_mph, self.job = world.ground_crew.site.equipment_mph, world.ground_crew.job
        self.cars, self.coupling_mph = train.consist.cars, world.yard.coupling_mph
        self.call = world.ground_crew.site.call
        self.radio = world.radio.last_words
        self.sight_ft, self.next_signal = world.sightings.latest()
        self.loading = world.side_forces.loading

    def __getitem__(self, column: str) -> Value:
        if self.view.unsaid and _SHOWN_BY.get(column) in self.view.unsaid:
            return None
        return _READ[column](self)

    def values_of(self, columns: Iterable[str]) -> list[Value]:
        if self.view.unsaid:
            return [self[column] for column in columns]
        return [_READ[column](self) for column in columns]

    def __iter__(self) -> Iterator[str]:
        return iter(COLUMNS)

    def __len__(self) -> int:
        return len(COLUMNS)


def _cut_out(switches: StandSwitches) -> str:
    ptc = (
        switches.ptc_penalty_cut_out or switches.ptc_emergency_cut_out or switches.ptc_horn_cut_out
    )
    return ("ptc " * ptc + "overspeed" * switches.overspeed_cut_out).strip()


def _target(row: TraceRow) -> str:
    targets = row.view.ahead.outlook.targets if row.view.ahead else ()
    return targets[0].name if targets else ""


HANDLE_COLUMNS: dict[str, Callable[[StandControls, StandSwitches], Value]] = {
    "throttle": lambda stand, switches: stand.throttle,
    "dynamic": lambda stand, switches: stand.dynamic,
    "reverser": lambda stand, switches: stand.reverser,
    "automatic": lambda stand, switches: stand.automatic,
    "independent": lambda stand, switches: round(stand.independent, 2),
    "bail": lambda stand, switches: int(stand.bail),
    "sand": lambda stand, switches: int(stand.sand),
    "regulating_psi": lambda stand, switches: switches.regulating_psi,
    "cut_out_valve": lambda stand, switches: switches.cut_out_valve,
    "isolated": lambda stand, switches: int(switches.isolated),
    "cut_out": lambda stand, switches: _cut_out(switches),
    "horn_lever": lambda stand, switches: int(stand.horn),
    "eot_switch": lambda stand, switches: int(switches.button == "eot_emergency"),
}


def _handle(column: str) -> Callable[[TraceRow], Value]:
    read = HANDLE_COLUMNS[column]
    return lambda row: read(row.view.stand, row.view.switches)


_READ: dict[str, Callable[[TraceRow], Value]] = {
    "t_s": lambda row: row.t_s,
    "head_mp": lambda row: round(row.head_mp, 5),
    "head_ft": lambda row: round(row.gauges.run_ft, 1),
    "speed_mph": lambda row: round(abs(row.gauges.speed_mph), 2),
    "mr_psi": lambda row: round(row.gauges.mr_psi, 2),
    "er_psi": lambda row: round(row.gauges.er_psi, 2),
    "bp_psi": lambda row: round(row.gauges.bp_psi, 2),
    "bp_rear_psi": lambda row: round(row.gauges.bp_rear_psi, 2),
    "bc_psi": lambda row: round(row.gauges.bc_psi, 2),
    "flow_cfm": lambda row: round(row.gauges.flow_cfm, 1),
    "car_bc_front_psi": lambda row: round(row.gauges.car_bc_front_psi, 2),
    "car_bc_rear_psi": lambda row: round(row.gauges.car_bc_rear_psi, 2),
    "aux_rear_psi": lambda row: round(row.gauges.aux_rear_psi, 2),
    "max_draft_klb": lambda row: round(row.draft_klb, 1),
    "max_buff_klb": lambda row: round(row.buff_klb, 1),
    "horn": lambda row: int(row.traction.horn),
    "penalty": lambda row: int(row.penalty),
    "emergency": lambda row: int(row.vent or row.gauges.venting),
    "pcs_open": lambda row: int(row.traction.pcs_open),
    "alerter": lambda row: row.view.alerter,
    "ptc_state": lambda row: row.view.state.value,
    "ptc_banner": lambda row: row.view.banner.text,
    "eot_psi": lambda row: row.view.rear.pressure_psi if row.view.rear else None,
    "eot_status": lambda row: row.view.eot_status,
    "ptc_prompt": lambda row: row.view.page.prompt,
    "ptc_target": _target,
    "ptc_limit_mph": lambda row: row.view.limit.mph if row.view.limit else None,
    "recovery": lambda row: row.view.recovery,
    "track": lambda row: row.track,
    "rear_mp": lambda row: round(row.rear_mp, 5),
    "rear_speed_mph": lambda row: round(abs(row.gauges.rear_mph), 2),
    "effort_klb": lambda row: round(row.gauges.effort_klb + row.gauges.remote_effort_klb, 1),
    "wheel_slip": lambda row: int(row.gauges.slipping),
    "broken_knuckles": lambda row: row.gauges.broken_knuckles,
    "fuel_gal": lambda row: round(row.gauges.fuel_gal, 2),
    "wheel_f": lambda row: round(row.temperature_f + row.gauges.wheel_rise_f),
    "trouble": lambda row: ", ".join(row.view.troubles),
    "speed_valid": lambda row: int(row.view.speed_valid),
    "position_sigma_ft": lambda row: round(row.view.position_sigma_ft, 1),
    "event": lambda row: " | ".join([event.text for event in row.events]),
    "exhausting": lambda row: int(row.gauges.exhausting),
    "motors_hot": lambda row: int(row.gauges.motor_heat >= 1),
    "hand_brakes": lambda row: row.hand_brakes,
    "retainers": lambda row: row.retainers,
    "cars_cut_out": lambda row: row.cars_cut_out,
    "dynamic_axles": lambda row: row.dynamic_axles,
    "slow_order_mph": lambda row: row.slow_order_mph,
    "equipment_mph": lambda row: row.equipment_mph,
    "ground_job": lambda row: row.job or "",
    "radio": lambda row: row.radio,
    "sight_ft": lambda row: round(row.sight_ft, 1),
    "next_signal": lambda row: row.next_signal,
    "headlight": lambda row: headlight_of(row.view.stand),
    "fence": lambda row: int(row.view.stand.fence),
    "remote_throttle": lambda row: row.view.stand.remote_throttle,
    "remote_dynamic": lambda row: row.view.stand.remote_dynamic,
    "max_l_over_v": lambda row: round(row.loading.greatest, 2) if row.loading else 0.0,
    "cars": lambda row: row.cars,
    "coupling_mph": lambda row: round(row.coupling_mph, 2),
    "ground_call": lambda row: row.call.name if row.call else "",
    "ground_cars": lambda row: row.call.cars if row.call else None,
    "stand_heard": lambda row: int(row.view.bus.hears(StandControls, StandSwitches)),
    **{column: _handle(column) for column in HANDLE_COLUMNS},
}

# The onboard's columns, each with the field of the view without which it is blank.
_SHOWN_BY = {
    "alerter": "alerter",
    "ptc_state": "state",
    "ptc_banner": "banner",
    "eot_psi": "rear",
    "eot_status": "eot_status",
    "ptc_prompt": "page",
    "ptc_target": "ahead",
    "ptc_limit_mph": "limit",
    "recovery": "recovery",
    "trouble": "troubles",
    "speed_valid": "speed_valid",
    "position_sigma_ft": "position_sigma_ft",
}
ONBOARD_COLUMNS = frozenset(_SHOWN_BY)

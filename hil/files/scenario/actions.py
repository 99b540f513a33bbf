"""The things that a scenario's step can do, as they are written."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, PlainValidator, WithJsonSchema, model_validator

from firmware_bridge.frames import Automatic, CutOutValve, Reverser
from firmware_bridge.office_messages import Aspect, Position
from hal.files.bad_input import quoted, suggestion
from hal.files.toml_model import Mistake, Name, Table
from hal.ports import Device
from hal.scene import Headlight
from onboard.track.features import Direction, Milepost, Mph

_POSITIONS = [each for each in get_args(Automatic) if each != "service_zone"]
_MOST_REDUCTION_PSI = 51


def _automatic(value: Any) -> Any:
    if isinstance(value, str) and value not in _POSITIONS:
        raise Mistake(f"automatic cannot be {quoted(value)}", suggestion(value, _POSITIONS))
    number = type(value) in (int, float) and 0 <= value <= _MOST_REDUCTION_PSI
    if not number and not isinstance(value, str):
        remedy = f"Give a handle position, or a reduction from 0 to {_MOST_REDUCTION_PSI} psi."
        raise Mistake(f"automatic cannot be {quoted(value)}", remedy)
    return value


def _underscored(value: Any) -> Any:
    return "_".join(value.split()) if isinstance(value, str) else value


_SPELLINGS = sorted({*get_args(Aspect), *(each.replace("_", " ") for each in get_args(Aspect))})
WrittenAspect = Annotated[
    Aspect, BeforeValidator(_underscored), WithJsonSchema({"type": "string", "enum": _SPELLINGS})
]
Notch = Annotated[int, Field(ge=0, le=8)]
DynamicNotch = Annotated[float, Field(ge=0, le=8)]
RegulatingPsi = Annotated[float, Field(ge=40, le=125)]
EotId = Annotated[int, Field(ge=0, le=99_999)]
Count = Annotated[int, Field(ge=0)]
Car = Annotated[int, Field(ge=1)]
CutName = Annotated[str, Field(pattern=r"^[A-Za-z0-9_-]{1,20}$")]


class Settings(Table):
    throttle: Notch | None = None
    dynamic: DynamicNotch | None = None
    reverser: Reverser | None = None
    automatic: (
        Annotated[
            Automatic | float, PlainValidator(_automatic, json_schema_input_type=Automatic | float)
        ]
        | None
    ) = None
    independent: float | None = Field(default=None, ge=0, le=1)
    bail: bool | None = None
    horn: bool | None = None
    bell: bool | None = None
    sand: bool | None = None
    radio: bool | None = None
    headlight: Headlight | None = None
    fence: bool | None = None
    remote_throttle: Notch | None = None
    remote_dynamic: DynamicNotch | None = None
    regulating_psi: RegulatingPsi | None = None
    cut_out_valve: CutOutValve | None = None
    trail: bool | None = None
    isolated: bool | None = None
    slow_speed: bool | None = None
    overspeed_cut_out: bool | None = None
    eot_id: EotId | None = None
    ptc_penalty_cut_out: bool | None = None
    ptc_emergency_cut_out: bool | None = None
    ptc_horn_cut_out: bool | None = None

    @property
    def given(self) -> dict[str, object]:
        return {name: value for name, value in self if value is not None}

    @model_validator(mode="after")
    def _one_way_at_a_time(self) -> Self:
        if (self.throttle and self.dynamic) or (self.remote_throttle and self.remote_dynamic):
            raise Mistake("throttle and dynamic brake are interlocked", "Set one of them to 0.")
        return self


def _signal_call(value: Any) -> Any:
    aspect = "_".join(value.lower().split()) if isinstance(value, str) else value
    if aspect is not True and aspect not in get_args(Aspect):
        remedy = f"{suggestion(str(aspect), get_args(Aspect))} Or give true, for whatever it shows."
        raise Mistake(f"call_signal cannot be {quoted(value)}", remedy)
    return aspect


SignalCall = Annotated[
    Aspect | Literal[True], PlainValidator(_signal_call, json_schema_input_type=str | Literal[True])
]


class SignalOrder(Table):
    id: Name
    aspect: WrittenAspect


class SwitchOrder(Table):
    id: Name
    position: Position


class DerailOrder(Table):
    id: Name
    on: bool


class AuthorityOrder(Table):
    from_mp: Milepost
    to_mp: Milepost


class BulletinOrder(AuthorityOrder):
    id: str = Field(pattern=r"^[ -~]{1,40}$")
    kind: Literal["speed", "work_zone", "cut_out"] = "speed"
    mph: Mph | None = None
    track: Name | None = None
    head_end_only: bool = False

    @model_validator(mode="after")
    def _a_speed_has_mph(self) -> Self:
        if self.kind == "speed" and self.mph is None:
            raise Mistake("mph is missing", "Give the speed, or another kind of bulletin.")
        return self


class TrainOrder(Table):
    id: Name
    milepost: Milepost
    direction: Direction = "increasing"
    speed_mph: float = Field(default=0, ge=0, le=150)
    length_ft: float = Field(default=5000, ge=50, le=30_000)
    track: Name | None = None
    to_mp: Milepost | None = None


class FlagOrder(Table):
    id: Name
    mp: Milepost
    colour: Literal["red", "yellow", "green"] = "red"
    track: Name | None = None  # absent: it is for every track
    direction: Direction | None = None  # of the trains that it is for; absent: both


LEAST_VISIBILITY_FT, MOST_VISIBILITY_FT = 10, 26_400
VisibilityFt = Annotated[float, Field(ge=LEAST_VISIBILITY_FT, le=MOST_VISIBILITY_FT)]


def _visibility(value: Any) -> Any:
    if type(value) in (int, float) and LEAST_VISIBILITY_FT <= value <= MOST_VISIBILITY_FT:
        return float(value)
    if value != "clear":
        remedy = f'Give from {LEAST_VISIBILITY_FT} to {MOST_VISIBILITY_FT} feet, or "clear".'
        raise Mistake(f"visibility_ft cannot be {quoted(value)}", remedy)
    return value


NewVisibility = Annotated[
    float | Literal["clear"],
    PlainValidator(_visibility, json_schema_input_type=float | Literal["clear"]),
]


class GroundWork(Table):
    hand_brakes: Count | None = None
    retainers: Literal["exhaust", "high_pressure", "slow_direct"] | None = None
    retainer_cars: Count | None = None
    cut_out_car: Car | None = None
    cut_in_car: Car | None = None
    change_ends: bool = False
    cut: CutName | None = None  # the work is on this cut, and not on the train
    close_cock_behind: Count | None = None  # of a car; 0 is the locomotives
    close_cock_ahead: Count | None = None
    couple_hose_behind: Count | None = None
    open_cock_behind: Count | None = None
    open_cock_ahead: Count | None = None
    slowly: bool = False
    bleed: bool = False
    bleed_car: Car | None = None
    replace_knuckle: bool = False
    uncouple_behind: Count | None = None
    leave_as: CutName | None = None
    move_eot: bool = False

    @property
    def parts_the_train(self) -> bool:
        return self.replace_knuckle or self.uncouple_behind is not None

    @property
    def cars_named(self) -> list[int | None]:
        return [
            self.cut_out_car, self.cut_in_car, self.bleed_car, self.uncouple_behind,
            self.close_cock_behind, self.close_cock_ahead, self.couple_hose_behind,
            self.open_cock_behind, self.open_cock_ahead,
        ]  # fmt: skip

    @model_validator(mode="after")
    def _leaves_no_key_idle(self) -> Self:
        if self.slowly and self.open_cock_behind is None and self.open_cock_ahead is None:
            raise Mistake("no cock is opened", "Give open_cock_behind or open_cock_ahead.")
        if self.leave_as and not self.parts_the_train:
            raise Mistake("no cut is left", "Give uncouple_behind or replace_knuckle.")
        if self.cut and (self.change_ends or self.move_eot):
            raise Mistake("this work is for the train", "Give it a step without cut.")
        return self


LinkFaultKind = Literal[
    "device_silent", "link_delay", "link_loss", "link_duplicates", "link_corruption",
    "frozen_counter", "sensor_stuck", "sensor_drift", "gps_jump",
]  # fmt: skip
FaultKind = Literal[
    "angle_cock_closed", "hose_parted", "heavy_leak", "sticking_brake", "undesired_emergency",
    "dynamic_brake_failure", "remote_link_lost", "tachometer_failed", "cab_signal",
    "eot_battery_low", "eot_battery_dead", "eot_valve_failed",
    "brake_inoperative", "hand_brake_on", "hot_bearing", "dragging_equipment", "flat_wheel",
    "detector_silent", "onboard_dead", "wayside_silent", "office_outage", LinkFaultKind,
    "ground_radio_silent",
]  # fmt: skip

AT_A_CAR: tuple[FaultKind, ...] = (
    "angle_cock_closed", "hose_parted", "heavy_leak", "sticking_brake", "undesired_emergency",
    "brake_inoperative", "hand_brake_on", "hot_bearing", "dragging_equipment", "flat_wheel",
)  # fmt: skip
SENSORS: dict[Device, tuple[str, ...]] = {
    "brake_valve": ("bp_psi", "er_psi", "bc_psi"),
    "locomotive": ("speed_mph",),
    "htd": ("rear_psi",),
    "gps": ("position_ft",),
}
_NEEDS: dict[FaultKind, str] = {
    **dict.fromkeys(get_args(LinkFaultKind), "device"),
    "angle_cock_closed": "car",
    "hose_parted": "car",
    "wayside_silent": "id",
}


class Fault(Table):
    kind: FaultKind
    car: Car | None = None  # where it is not required, the middle of the train
    id: Name | None = None
    cfm: float = Field(default=60, gt=0, le=500)
    inches: float = Field(default=2.5, gt=0, le=12)  # of a flat spot
    units: Car | None = None  # how many lose their dynamic brake, from the front; absent, all
    device: Device | None = None
    way: Literal["from_device", "to_device"] | None = None  # absent: both
    share: float = Field(default=0.5, ge=0, le=1)
    delay_s: float = Field(default=15, ge=0, le=600)
    sensor: Name | None = None  # absent: the device's first
    per_s: float = Field(default=0.5, ge=-1000, le=1000)
    feet: float = Field(default=-500, ge=-100_000, le=100_000)

    @property
    def sensed(self) -> bool:
        """It is in what a device senses, not in its link."""
        return self.kind in ("sensor_stuck", "sensor_drift", "gps_jump")

    @property
    def sensor_name(self) -> str:
        return self.sensor or SENSORS[self.device or "gps"][0]

    @model_validator(mode="before")
    @classmethod
    def _only_gps_jumps(cls, data: Any) -> Any:
        jump = isinstance(data, dict) and data.get("kind") == "gps_jump"
        return data | {"device": "gps"} if jump else data

    @model_validator(mode="after")
    def _says_where(self) -> Self:
        if (key := _NEEDS.get(self.kind)) and getattr(self, key) is None:
            raise Mistake(f"{key} is missing", f"A {self.kind} fault needs one.")
        if self.device and self.kind not in get_args(LinkFaultKind):
            raise Mistake(f"a {self.kind} fault has no device", "Leave it out.", ("device",))
        if self.sensed and self.device:
            if self.device not in SENSORS:
                raise Mistake(f"the {self.device} has no sensor", suggestion("", SENSORS))
            if self.sensor_name not in SENSORS[self.device]:
                remedy = suggestion(self.sensor_name, SENSORS[self.device])
                raise Mistake(f"there is no sensor {quoted(self.sensor)}", remedy, ("sensor",))
        return self

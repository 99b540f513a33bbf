"""One device's table in a rig file."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from hal.files.bad_input import quoted
from hal.files.toml_model import Mistake, Name, Table

Value = str | bool | float
LONGEST_PERIOD_S = 2
_ARDUINO_BAUD = 9600


def _value(value: Any) -> Any:
    if not (isinstance(value, str) or (isinstance(value, int | float) and abs(value) < 1e12)):
        raise Mistake(f"a value cannot be {quoted(value)}", "Give a word, a number, true or false.")
    return value


class SignalLink(Table):
    """Ours is theirs × `scale` + `offset`, or what `values` gives for theirs, in both ways."""

    from_: Name | None = Field(default=None, alias="from")
    to: Name | None = None
    scale: float = 1.0
    offset: float = 0.0
    values: (
        dict[str, Annotated[Value, PlainValidator(_value, json_schema_input_type=Value)]] | None
    ) = None

    @property
    def scaled(self) -> bool:
        return bool({"scale", "offset"} & self.model_fields_set)

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if not (self.from_ or self.to):
            raise Mistake("this signal has neither from nor to", 'Add from = "Message.Signal".')
        if self.scale == 0:
            raise Mistake("scale cannot be 0", "Ours is theirs × scale + offset.", ("scale",))
        if self.values is not None and self.scaled:
            raise Mistake("values cannot go with scale or offset", "Keep one of them.", ("values",))
        if self.values == {}:
            raise Mistake("values is empty", 'List them, as in { 0 = "neutral" }.', ("values",))
        return self


def _one_way(link: Any) -> Any:
    return {"from": link} if isinstance(link, str) else link


def _undotted(signals: Any) -> Any:
    """TOML makes a table of `PlantAir.bp_psi = …`, unless the key is in quotes."""
    if not isinstance(signals, dict):
        return signals
    flat: dict[str, Any] = {}
    for key, link in signals.items():
        nested = isinstance(link, dict) and key[:1].isupper() and not {"from", "to"} & {*link}
        flat |= {f"{key}.{name}": each for name, each in link.items()} if nested else {key: link}
    return flat


Signals = Annotated[
    dict[
        str,
        Annotated[SignalLink, BeforeValidator(_one_way, json_schema_input_type=str | SignalLink)],
    ],
    BeforeValidator(_undotted),
]


class DeviceLink(Table):
    outside: bool = False
    port: Name | None = None
    baud: int = Field(default=4800, gt=0)
    dbc: Name | None = None
    lines: Name | None = None
    levers: Literal["raildriver"] | None = None
    signals: Signals = {}
    period_s: float | None = Field(default=None, gt=0, le=LONGEST_PERIOD_S)

    @property
    def dialect(self) -> str | None:
        """The key that says what its own messages are, if it has any."""
        return next((key for key in ("dbc", "lines", "levers") if getattr(self, key)), None)

    @property
    def lines_baud(self) -> int:
        return self.baud if "baud" in self.model_fields_set else _ARDUINO_BAUD

    @model_validator(mode="after")
    def _has_one_dialect(self) -> Self:
        given = [key for key in ("dbc", "lines", "levers") if getattr(self, key)]
        if len(given) > 1:
            raise Mistake(f"{given[0]} cannot go with {given[1]}", "Keep one.", (given[1],))
        if not given and (self.signals or self.period_s):
            key = "signals" if self.signals else "period_s"
            remedy = "Say what the device speaks, with dbc, lines or levers."
            raise Mistake(f"{key} is only for a device with its own messages", remedy, (key,))
        if given and not self.outside:
            cause = f"a device with {given[0]} is not our stand-in"
            raise Mistake(cause, "Add outside = true.", (given[0],))
        if self.lines and not self.port:
            raise Mistake("lines need a serial port", 'Add port = "/dev/ttyACM0".', ("lines",))
        if self.dbc and self.port:
            remedy = "Leave it out, and name the adapter in can = { … }."
            raise Mistake("a device with a dbc has no port", remedy, ("port",))
        return self

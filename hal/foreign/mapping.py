"""Which of a device's signals is which of ours, checked against what the device has."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import NamedTuple, Protocol

from firmware_bridge.frame import FRAME_BYTES
from hal.device_link import LONGEST_PERIOD_S, DeviceLink, SignalLink, Value
from hal.files.bad_input import quoted, suggestion
from hal.files.toml_lines import KeyPath
from hal.files.toml_model import Mistake, load
from hal.foreign import raildriver
from hal.foreign.conversion import Conversion, conversion_of
from hal.foreign.dbc_file import DbcFile, DbcMessage
from hal.foreign.dbc_signal import DbcSignal
from hal.foreign.fit import check_positions, check_scale
from hal.foreign.lever_travel import LeverTravel
from hal.foreign.our_signals import OurSignal, Way, signals_of, stand_controls
from hal.foreign.text_lines import LinePattern, LineReader
from hal.ports import Part

_PORT_PERIOD_S = 0.2  # a sketch seldom waits longer between two lines
_SPEAKERS: dict[str, tuple[Part, ...]] = {
    "dbc": ("control_stand", "brake_valve", "locomotive", "alerter"),
    "lines": ("control_stand", "alerter"),
    "levers": ("control_stand",),
}


class PortReader(Protocol):
    def feed(self, data: bytes) -> Iterator[dict[str, Value] | str]: ...


class Tie(NamedTuple):
    """One signal of ours, and the one of theirs that carries it."""

    conversion: Conversion
    theirs: str
    period_s: float
    key: str  # in the rig's `signals`
    message: DbcMessage | None = None
    signal: DbcSignal | None = None

    @property
    def ours(self) -> OurSignal:
        return self.conversion.ours


@dataclass
class ForeignDevice:
    name: Part
    link: DeviceLink
    dbc: DbcFile | None = None
    reader: Callable[[], PortReader] | None = None  # a new one for each opening of its port
    ties: dict[Way, list[Tie]] = field(default_factory=lambda: {"from": [], "to": []})
    warnings: list[str] = field(default_factory=list)

    def maps(self, way: Way, signal: str) -> bool:
        return any(str(tie.ours) == signal for tie in self.ties[way])

    @property
    def caution(self) -> str:
        """What no rig file can put right."""
        if self.name != "brake_valve" or self.maps("from", "BrakeStatus.watchdog"):
            return ""
        return (
            "the valve needs a watchdog of its own, and reports none: if its commands stop, "
            "Headend applies no brake for it"
        )

    @property
    def controls(self) -> frozenset[str]:
        """Those of a stand that it works itself."""
        names = {tie.ours.name for tie in self.ties["from"]} & stand_controls()
        one_handle = {"automatic", "reduction_psi"}
        return frozenset(names | one_handle if names & one_handle else names)


def calibration_beside(rig_path: Path) -> Path:
    return rig_path.with_name(f"{rig_path.stem}.levers.toml")


def foreign_device(name: Part, link: DeviceLink, rig_path: Path) -> ForeignDevice:
    """Raises Mistake, with its place in the rig."""
    device, dialect = ForeignDevice(name, link), str(link.dialect)
    with _within("devices", name):
        with _within(dialect):
            if name not in _SPEAKERS[dialect]:
                remedy = f"It is for: {', '.join(_SPEAKERS[dialect])}."
                raise Mistake(f"the {name} cannot have {dialect}", remedy)
            fields = _open_dialect(device, rig_path)
        for key, signal in link.signals.items():
            with _within("signals", key):
                _tie(device, key, signal, fields)
        _tie_by_name(device, fields)
        with _within("signals" if link.signals else dialect):
            _check_the_whole(device)
    return device


@contextmanager
def _within(*path: str) -> Iterator[None]:
    try:
        yield
    except Mistake as mistake:
        at: KeyPath = (*path, *mistake.at)
        raise Mistake(mistake.cause, mistake.remedy, at) from None


def _open_dialect(device: ForeignDevice, rig_path: Path) -> tuple[str, ...]:
    """Returns the fields of what comes on its port."""
    link = device.link
    if link.dbc:
        if not (path := rig_path.parent / link.dbc).is_file():
            beside = [each.name for each in rig_path.parent.glob("*.[dD][bB][cC]")]
            remedy = suggestion(link.dbc, beside) if beside else "Give its path from the rig file."
            raise Mistake(f"there is no file {quoted(link.dbc)}", remedy)
        device.dbc = DbcFile(path)
        return ()
    if link.lines:
        pattern = LinePattern(link.lines)
        device.reader = partial(LineReader, pattern)
        return tuple(pattern.fields)
    travel = LeverTravel(format=1)
    if (path := calibration_beside(rig_path)).exists():
        travel = load(LeverTravel, path)
    else:
        device.warnings.append("the levers are not calibrated: run `headend calibrate`")
    device.reader = partial(raildriver.RailDriver, travel)
    return raildriver.FIELDS


def _tie(device: ForeignDevice, key: str, link: SignalLink, fields: tuple[str, ...]) -> None:
    sent, heard = signals_of(device.name, "from"), signals_of(device.name, "to")
    if key not in sent and key not in heard:
        known = [each for each in sent | heard if "." in key or "." not in each]
        raise Mistake(f"the {device.name} has no signal {quoted(key)}", suggestion(key, known))
    ways: tuple[tuple[Way, str | None], ...] = ("from", link.from_), ("to", link.to)
    for way, theirs in ways:
        if theirs is None:
            continue
        if (ours := signals_of(device.name, way).get(key)) is None:
            verb, other = ("sends", "from") if way == "to" else ("hears", "to")
            remedy = f"Write {{ {other} = {quoted(theirs)} }}."
            raise Mistake(f"the {device.name} only {verb} {key}", remedy)
        if ours.kind != "counter" and device.maps(way, str(ours)):
            raise Mistake(f"{ours} is given twice", "Keep one.")
        if device.dbc:
            message, signal = device.dbc.find(theirs)
            pages = {each.pages for each in message.signals.values() if each.selector}
            period_s = device.link.period_s or message.period_s or ours.frame.PERIOD_S
            if way == "from" and period_s > LONGEST_PERIOD_S:
                cause = f"{message.name} comes every {period_s:g} s, too seldom to miss it in time"
                remedy = f"Send it at least every {LONGEST_PERIOD_S} s, and give that as period_s."
                raise Mistake(cause, remedy)
            period_s *= len(pages) if signal.selector else 1
            conversion = conversion_of(ours, link, signal.labels)
            device.warnings += check_scale(conversion, signal)
            device.warnings += check_positions(conversion, signal) if way == "from" else ()
            device.ties[way].append(Tie(conversion, signal.name, period_s, key, message, signal))
        elif way == "to":
            raise Mistake(f"nothing is sent to a device with {device.link.dialect}", "Use from.")
        elif theirs not in fields:
            cause = f"{device.link.dialect} has no field {quoted(theirs)}"
            raise Mistake(cause, suggestion(theirs, fields))
        else:
            period_s = device.link.period_s or _PORT_PERIOD_S
            device.ties[way].append(Tie(conversion_of(ours, link, None), theirs, period_s, key))


def _tie_by_name(device: ForeignDevice, fields: tuple[str, ...]) -> None:
    """A field that has the name of one of our signals needs no line in `signals`."""
    sent, taken = signals_of(device.name, "from"), {tie.theirs for tie in device.ties["from"]}
    for name in fields:
        if name in taken:
            continue
        if name in sent and not device.maps("from", str(sent[name])):
            _tie(device, name, SignalLink.model_validate({"from": name}), fields)
        elif device.link.lines:
            device.warnings.append(f"no signal is read from the field {{{name}}}")


def _check_the_whole(device: ForeignDevice) -> None:
    if not device.ties["from"]:
        cause = f"no signal is read from the {device.name}, so it could not be known to be alive"
        raise Mistake(cause, f"Give at least one under [devices.{device.name}.signals].")
    if device.maps("from", "StandSwitches.presses") > device.maps("from", "StandSwitches.button"):
        raise Mistake("presses does not say which button", "Give button too.", ("presses",))
    written: set[str] = set()
    for tie in device.ties["to"]:
        assert tie.message is not None
        if tie.theirs in written:
            raise Mistake(f"{tie.theirs} is written twice", "Keep one.", (tie.key,))
        if tie.message.size > FRAME_BYTES:
            cause = f"{tie.message.name} is over {FRAME_BYTES} bytes"
            raise Mistake(cause, "Headend does not send CAN FD.", (tie.key,))
        written.add(tie.theirs)
    if device.name == "brake_valve":
        _check_the_valve(device)


def _check_the_valve(valve: ForeignDevice) -> None:
    if not any(tie.ours.frame.__name__ == "BrakeCommand" for tie in valve.ties["to"]):
        valve.warnings.append("nothing of BrakeCommand is sent to it, so the onboard cannot brake")
    elif not valve.maps("to", "BrakeCommand.emergency"):
        valve.warnings.append("emergency is not sent to it, so it can only brake at a service rate")
    if not valve.maps("from", "PlantValve.er_psi") and measured_pressure(valve) is None:
        remedy = "Read bp_psi or er_psi from a valve with real air, or else PlantValve.er_psi."
        raise Mistake("nothing that the valve sends can work the train's brakes", remedy)


def measured_pressure(valve: ForeignDevice) -> str | None:
    """The gauge that the train's pipe can follow. One that we feed would only follow the train."""
    for name in "bp_psi", "er_psi":
        if valve.maps("from", f"BrakeStatus.{name}") and not valve.maps("to", f"PlantAir.{name}"):
            return name
    return None

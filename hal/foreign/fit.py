"""Whether all that a DBC's signal can say makes sense as ours."""

from collections.abc import Iterator

from hal.files.bad_input import quoted
from hal.files.toml_model import Mistake
from hal.foreign.conversion import NO_READING, Conversion
from hal.foreign.dbc_signal import DbcSignal

_PSI_IN = {"psi": 1.0, "psig": 1.0, "kpa": 0.14504, "bar": 14.504, "mbar": 0.014504, "mpa": 145.04}
_MOST_TRIM = 1.5  # a scale may also correct a transducer
_WIDEST, _NARROWEST = 4.0, 1 / 8  # of our range
_MOST_POSITIONS = 16


def check_positions(conversion: Conversion, signal: DbcSignal) -> Iterator[str]:
    """For a signal that is read. Raises Mistake, and gives what is only doubtful."""
    if (values := conversion.values) is None:
        return
    for number, label in signal.labels.items():
        if number not in values and not NO_READING.search(label.lower()):
            cause = f"values leaves out {quoted(label)} ({number:g}) of {signal.name}"
            remedy = "Say what it is: in that position the device would count as silent."
            raise Mistake(cause, remedy, ("values",))
    low, high = signal.limits or (0, -1)
    if not signal.labels and signal.factor == 1 and high - low < _MOST_POSITIONS:
        if left := [str(n) for n in range(round(low), round(high) + 1) if n not in values]:
            yield f"values leaves out {', '.join(left)} of {signal.name}, which count as silence"


def check_scale(conversion: Conversion, signal: DbcSignal) -> Iterator[str]:
    """Raises Mistake if the DBC's unit proves it wrong, and gives what is only doubtful."""
    ours, scale = conversion.ours, abs(conversion.scale)
    if conversion.values is not None or not (ours.kind == "number" or conversion.reduces):
        return
    is_pressure = ours.name.endswith("_psi") or conversion.reduces
    if is_pressure and (right := _PSI_IN.get(signal.unit.strip().lower())):
        if not 1 / _MOST_TRIM < scale / right < _MOST_TRIM:
            cause = f"{signal.name} is in {signal.unit}, and a scale of {scale:g} does not give psi"
            raise Mistake(cause, f"Write scale = {right:g}: ours is theirs × scale.")
    elif signal.limits and not conversion.reduces:
        low, high = sorted(each * conversion.scale + conversion.offset for each in signal.limits)
        share = (high - low) / (ours.high - ours.low)
        if share > _WIDEST or (is_pressure and share < _NARROWEST):
            theirs = f"{signal.name} makes {ours.name} {low:g} to {high:g}"
            yield f"{theirs}, and ours is {ours.low:g} to {ours.high:g}: check its scale"

"""Makes frames.py from the DBC."""

from cantools.database.can import Message, Signal

from firmware_bridge.dbc import bounded, database, payload, raw_range, sealed

_HEAD = '''\
"""The CAN frames. Generated from headend.dbc by `make generated`: do not edit."""

# fmt: off
# ruff: noqa

from typing import ClassVar, Literal, Self, get_args

from firmware_bridge.frame import Frame

'''


def python_source() -> str:
    messages = database().messages
    choices = {
        signal.name: signal for each in messages for signal in each.signals if signal.choices
    }
    names = ", ".join(message.name for message in messages)
    devices = {each.frame_id: device for each in messages if (device := _device(each))}
    return (
        _HEAD
        + "".join(map(_choice_type, choices.values()))
        + "".join(map(_frame_class, messages))
        + f"\n\nFRAMES: tuple[type[Frame], ...] = ({names})\n"
        + "\n# The device at the far end of each frame that the onboard sends or hears.\n"
        + f"DEVICE_OF = {devices!r}\n"
    )


def _device(message: Message) -> str | None:
    if "onboard" in message.senders:
        return min(message.receivers - {"train"}, default=None)
    return message.senders[0] if "onboard" in message.receivers else None


def _type_name(signal: Signal) -> str:
    if signal.choices:
        return signal.name.title().replace("_", "")
    if signal.length == 1:
        return "bool"
    return "int" if signal.scale == 1 and signal.unit in (None, "notch", "s") else "float"


def _choice_type(signal: Signal) -> str:
    name, labels = _type_name(signal), [str(label) for label in (signal.choices or {}).values()]
    return (
        f"{name} = Literal{labels!r}\n"
        f"_{signal.name.upper()}: tuple[{name}, ...] = get_args({name})\n"
    )


def _packed(signal: Signal) -> str:
    value = f"self.{signal.name}"
    if signal.choices:
        value = f"_{signal.name.upper()}.index({value})"
    elif signal.length > 1:
        low, high = raw_range(signal)
        scaled = value if signal.scale == 1 else f"{value} * {round(1 / signal.scale)}"
        value = f"({low} if (raw := round({scaled})) < {low} else {high} if raw > {high} else raw)"
        if signal.is_signed:
            value = f"({value} & {2**signal.length - 1:#x})"
    return f"{value} << {signal.start}" if signal.start else value


def _raw(signal: Signal) -> str:
    shifted = f"word >> {signal.start}" if signal.start else "word"
    bits = f"{shifted} & {2**signal.length - 1:#x}"
    sign = f"{2 ** (signal.length - 1):#x}"
    return f"({bits} ^ {sign}) - {sign}" if signal.is_signed else bits


def _unpacked(signal: Signal) -> str:
    if signal.choices:
        return f"_{signal.name.upper()}[{signal.name}]"
    if signal.length == 1:
        return f"{signal.name} == 1"
    return signal.name if signal.scale == 1 else f"{signal.name} / {round(1 / signal.scale)}"


def _default(signal: Signal) -> str:
    if signal.choices:
        return repr(str(signal.choices[0]))
    return "False" if signal.length == 1 else str(max(0, raw_range(signal)[0]))


def _frame_class(message: Message) -> str:
    signals = payload(message)
    checks = [
        "{} <= {name} <= {}".format(*raw_range(each), name=each.name)
        for each in signals
        if bounded(each)
    ]
    lines = [
        f'"""{message.comment}"""\n',
        f"ID: ClassVar[int] = {message.frame_id:#05x}",
        f"PERIOD_S: ClassVar[float] = {(message.cycle_time or 0) / 1000}",
        f"SEALED: ClassVar[bool] = {sealed(message)}\n",
        *(f"{each.name}: {_type_name(each)} = {_default(each)}" for each in signals),
        "\n    def pack(self) -> int:",
        "    return (\n            "
        + "\n            | ".join(map(_packed, signals))
        + "\n        )",
        "\n    @classmethod",
        "def unpack(cls, word: int) -> Self:",
        *(f"    {each.name} = {_raw(each)}" for each in signals),
    ]
    if checks:
        lines.append(f"    if not ({' and '.join(checks)}):")
        lines.append('        raise ValueError("a signal is out of its range")')
    lines.append(f"    return cls({', '.join(map(_unpacked, signals))})")
    body = "".join(f"{line}\n" if line.startswith("\n") else f"    {line}\n" for line in lines)
    return f"\n\nclass {message.name}(Frame):\n{body}"

"""What the doctor says of a device that has its own messages."""

from hal.foreign.translator import Translator

_NOTHING_CAME = {
    "lines": "No line came. Check its power, the port, the baud rate, and that it ends each line.",
    "levers": "No report came. Check that it is plugged in, and the port.",
}


def advice_on(translator: Translator, now_s: float, dropped_out: bool) -> str | None:
    """None if nothing came on the CAN bus, for which the advice is the same as for any device."""
    dialect, unheard = str(translator.device.link.dialect), translator.unheard(now_s)
    if translator.unsent:
        return f"{translator.unsent}."
    if unheard and translator.refusal:
        check = "the baud rate and the rig" if dialect == "lines" else "the rig"
        return f"Its last refused message: {translator.refusal}. Check {check}."
    if not translator.heard:
        return _NOTHING_CAME.get(dialect)
    if unheard and translator.device.dbc:
        return f"Not heard: {', '.join(unheard)}. Check the DBC's identifier and cycle time."
    if unheard or dropped_out:
        return "It falls silent at times. If it is only slow, give its period_s in the rig."
    return ""


def note_on(translator: Translator) -> str:
    """What it was last read as, to hold against the device itself."""
    values = translator.listener.values.values()
    read = ", ".join(f"{name} {_shown(value)}" for each in values for name, value in each.items())
    device = translator.device
    return "; ".join(filter(None, (read and f"reads {read}", *device.warnings, device.caution)))


def _shown(value: object) -> str:
    return f"{value:.4g}" if isinstance(value, float) else str(value).lower()

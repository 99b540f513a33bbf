"""A time into a run, as people read and write it."""

import re


def elapsed(t_s: float) -> str:
    minutes, seconds = divmod(int(t_s), 60)
    return f"{minutes}:{seconds:02d}"


def seconds_in(text: str) -> float | None:
    """From `2:30`, or `150`."""
    match = re.fullmatch(r"(?:(\d{1,6}):)?(\d{1,7}(?:\.\d*)?)", text.strip())
    return match and 60 * int(match[1] or 0) + float(match[2])

"""A permission given on the radio: who gave it, for what and where, as an event holds it."""

import re
from typing import NamedTuple

PERMISSION = "permission"  # the kind of event

MATTERS = {
    "stop_signal": "to pass the stop signal",
    "cut_out": "to cut out PTC",
    "enter_main": "to enter the main track",
    "reverse_move": "to make a reverse move",
    "work_zone": "to enter the work zone",
    "red_flag": "to pass the red flag",
    "enforcement": "to move after an enforcement",
}
_TEXT = re.compile(
    rf"The (\w+) gave permission ({'|'.join(MATTERS.values())})(?: \((.*)\))?"
    r"(?:, at (\S+) mph from MP (\S+) to MP (\S+))?",
    re.DOTALL,
)


class SpeedLimit(NamedTuple):
    mph: float
    from_mp: float
    to_mp: float


class Permission(NamedTuple):
    who: str
    matter: str
    place: str = ""
    limit: SpeedLimit | None = None

    @property
    def text(self) -> str:
        place = f" ({self.place})" if self.place else ""
        limit = ", at {:g} mph from MP {:g} to MP {:g}".format(*self.limit) if self.limit else ""
        return f"The {self.who} gave permission {MATTERS[self.matter]}{place}{limit}"


def permission_in(text: str) -> Permission | None:
    if (found := _TEXT.fullmatch(text)) is None:
        return None
    who, words, place, *figures = found.groups()
    matter = next(name for name, each in MATTERS.items() if each == words)
    try:
        limit = SpeedLimit(*map(float, figures)) if figures[0] else None
    except ValueError:
        return None
    return Permission(who, matter, place or "", limit)

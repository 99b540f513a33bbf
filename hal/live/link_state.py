"""What has gone wrong on Headend's own end of a link."""

from dataclasses import dataclass, field
from typing import Literal, get_args

Mishap = Literal["lost", "error_frames", "refused_sends", "garbled_lines", "fell_behind"]


@dataclass
class LinkState:
    name: str
    is_can: bool = False
    down: str = ""  # why, while it is lost
    counts: dict[Mishap, int] = field(default_factory=lambda: dict.fromkeys(get_args(Mishap), 0))

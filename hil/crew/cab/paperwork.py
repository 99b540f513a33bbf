"""What an engineer is handed: the timetable and chart, the train's papers, and the orders."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from firmware_bridge.office_messages import Authority, Bulletin
from hil.files.consists.consist import Consist
from hil.files.rules.rule_set import RuleSet
from hil.files.scenario.file import Start
from hil.files.scenario.work import Work
from onboard.track.database import TrackDatabase


class Orders(NamedTuple):
    """As issued or copied."""

    bulletins: tuple[Bulletin, ...] = ()
    authority: Authority | None = None  # none: the whole territory


@dataclass(frozen=True)
class Paperwork:
    """The chart says where things stand, and never how they lie or what they show."""

    chart: TrackDatabase
    consist: Consist
    rules: RuleSet
    start: Start
    track: str  # on which the train was handed over
    orders: Callable[[], Orders]
    left_to_others: frozenset[str] = frozenset()  # the ground work that a script asks for
    work: tuple[Work, ...] = ()  # the work order, each item with its `stop_at_mp`
    car_lists: Mapping[str, Consist] = field(default_factory=dict)  # of the train, and each cut

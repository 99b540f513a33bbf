"""One page that stands alone: a debrief for each recording, after a class table if several."""

from collections.abc import Sequence

from jinja2 import Environment, PackageLoader

from hil.files.consists.switched import MAKEUP
from hil.recording.debrief import Debrief
from screens.debrief import charts
from screens.debrief.figures import class_rows
from screens.debrief.progress import progress_of
from screens.debrief.switching import couplings_of, is_a_call, moves_of
from screens.debrief.text import QUALIFIES_NOBODY
from screens.elapsed import elapsed

_NOT_LISTED = ("certificate", "ptc_prompt", "signal_passed", "desk", MAKEUP)
_MOST_EVENTS = 300


def debrief_page(debriefs: Sequence[Debrief]) -> str:
    pages = Environment(loader=PackageLoader("screens.debrief", ""), autoescape=True)
    runs = [
        {
            "debrief": each,
            "row": row,
            "charts": charts.charts_of(each),
            "events": [e for e in each.events if e.kind not in _NOT_LISTED and not is_a_call(e)],
            "couplings": couplings_of(each.events),
            "moves": moves_of(each.events),
        }
        for each, row in zip(debriefs, class_rows(debriefs), strict=True)
    ]
    return pages.get_template("page.html").render(
        runs=runs,
        progress=progress_of(debriefs),
        elapsed=elapsed,
        most_events=_MOST_EVENTS,
        qualifies_nobody=QUALIFIES_NOBODY,
        width=charts.WIDTH,
        height=charts.HEIGHT,
    )

"""The train's feel at a moment of a recording, as far as it was recorded."""

from bisect import bisect_right
from operator import itemgetter

import msgspec
import numpy as np

from hal.feel import Feel, Slack
from hil.recording.debrief import Debrief
from hil.run.feel import ChartReader

_SMOOTHED_S = 2.0  # each way


def recorded_feel(debrief: Debrief, charts: ChartReader, now_s: float) -> Feel:
    times_s = debrief.series["t_s"]

    def at(column: str, t_s: float = now_s) -> float:
        return float(np.interp(t_s, times_s, debrief.series[column]))

    from_s, to_s = np.clip((now_s - _SMOOTHED_S, now_s + _SMOOTHED_S), times_s[0], times_s[-1])
    gained_mph = at("speed_mph", to_s) - at("speed_mph", from_s)
    row = max(int(np.searchsorted(times_s, now_s, "right")) - 1, 0)
    head_mp, rear_mp = (float(debrief.series[end][row]) for end in ("head_mp", "rear_mp"))
    charts.read_for(consist := debrief.consist_at(now_s))
    return Feel(
        counter_mp=at("counter_mp"),
        length_ft=consist.length_ft,
        mph_per_min=float(60 * gained_mph / (to_s - from_s)) if to_s > from_s else 0.0,
        chart=charts.read(head_mp, rear_mp, debrief.tracks[row], now_s),
        slack=_slack(debrief, now_s) or Slack(at("max_draft_klb"), at("max_buff_klb")),
        cars=consist.cars,
    )


def _slack(debrief: Debrief, now_s: float) -> Slack | None:
    """None in a recording of an earlier release, whose trace has only the greatest forces."""
    if not (slacks := debrief.recording.slacks):
        return None
    _, data = slacks[max(bisect_right(slacks, now_s + 1e-6, key=itemgetter(0)) - 1, 0)]
    with debrief.recording.reading():
        return msgspec.json.decode(data, type=Slack)

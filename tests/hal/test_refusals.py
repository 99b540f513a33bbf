"""An adapter that stops taking sends, on a clock of the test's own."""

import pytest

from hal.live.link_state import LinkState
from hal.live.refusals import Refusals


@pytest.mark.parametrize(
    ("refused", "cycles", "lost"), [(10, 30, 1), (10, 200, 1), (10, 8, 0), (5, 200, 0)]
)
def test_it_is_lost_only_while_every_send_is_refused(refused, cycles, lost):
    refusals, downs = Refusals(state := LinkState("it")), []
    for cycle, count in enumerate([0] * 15 + [refused] * cycles + [0] * 30):
        refusals.offered += 10
        state.counts["refused_sends"] += count
        refusals.look(cycle / 20)
        downs.append(bool(state.down))
    assert (state.counts["lost"], downs[14 + cycles], downs[-1]) == (lost, lost, False)

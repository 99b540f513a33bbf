"""Headend owns up to its own stalls and to its links' mishaps."""

import threading

import can
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hal.live.can_adapter import Adapter
from hal.live.link_state import LinkState
from hal.live.sender import Sender
from hal.live.watch import STALL_S, Watch
from hal.rig_file import CanLink


@given(st.lists(st.tuples(st.sampled_from([0.05, 0.2, 0.3, 2.0, 60.0]), st.booleans())))
def test_each_stall_is_told_once_and_a_pause_never(gaps):
    now_s = 0.0
    (watch := Watch([], lambda: now_s)).look()
    for gap_s, paused in gaps:
        now_s += gap_s
        if paused:
            watch.excuse()
        stalled = gap_s > STALL_S and not paused
        assert watch.look() == [f"Headend stalled for {gap_s:.1f} s"] * stalled
        assert watch.deaf or not stalled
    for _ in range(50):
        now_s += 0.05
        assert watch.look() == []
    assert not watch.deaf


def test_a_lost_adapter_is_named_and_excuses_the_devices_while_a_lost_gps_port_does_not():
    links = [LinkState("the port"), LinkState("the adapter", is_can=True)]
    watch = Watch(links, lambda: 0.0)
    for link, deaf in zip(links, ["", "CAN adapter lost"], strict=True):
        link.down, link.counts["lost"] = "unplugged", 1
        assert (watch.look(), watch.deaf) == ([f"Lost {link.name} (unplugged)"], deaf)
    links[1].down = ""
    assert watch.look() == ["Reopened the adapter"]
    assert list(watch.tally(0).lines()) == ["On the port: lost 1", "On the adapter: lost 1"]


def test_a_driver_that_blocks_holds_up_no_send_and_what_it_drops_is_counted():
    stuck, state = threading.Event(), LinkState("it")
    with (sender := Sender(lambda item: stuck.wait(), state)).running():
        sender.put(range(100))
        assert state.counts["refused_sends"] in (35, 36)
        stuck.set()


@pytest.mark.parametrize("mishap", ["error_frames", "refused_sends"])
async def test_an_adapter_counts_its_mishaps_and_stays_open(mishap, monkeypatch):
    def refuse(*arguments, **options):
        raise can.CanOperationError("Transmit buffer full")

    adapter = Adapter(CanLink(interface="virtual", channel=mishap))
    adapter.listen_for([5])
    async with adapter.kept_open():
        with can.Bus(mishap, "virtual") as far:
            far.send(can.Message(is_error_frame=mishap == "error_frames"))
            far.send(can.Message(arbitration_id=5, is_extended_id=False, data=b"a"))
            if mishap == "refused_sends":
                monkeypatch.setattr(type(far), "send", refuse)
            adapter.send([(6, b"")])
            assert adapter.receive() == [(5, b"a")]
    assert {name: n for name, n in adapter.state.counts.items() if n} == {mishap: 1}

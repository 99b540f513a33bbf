from hypothesis import given
from hypothesis import strategies as st

from firmware_bridge.frame import seal
from firmware_bridge.frames import FRAMES, BrakeCommand, StandControls
from hal.can_node import CanInbox, CanOutbox


def command(counter, psi=90):
    return [(BrakeCommand.ID, seal(BrakeCommand.ID, BrakeCommand(psi).pack(), counter))]


def test_a_frame_out_of_range_does_not_make_an_old_counter_new():
    inbox = CanInbox(BrakeCommand)
    inbox.take(0.0, [*command(0), (BrakeCommand.ID, seal(BrakeCommand.ID, 1301, 8))])
    assert not inbox.take(0.1, command(12, psi=50))
    assert inbox.take(0.2, command(1))


def test_a_frame_goes_stale_after_five_periods():
    inbox = CanInbox(BrakeCommand)
    inbox.take(1.0, command(0))
    inbox.take(1.45, [])
    assert inbox.fresh(BrakeCommand).er_psi == 90
    inbox.take(1.55, [])
    assert inbox.fresh(BrakeCommand) is None


def test_a_frozen_counter_counts_as_silence():
    inbox = CanInbox(BrakeCommand)
    for cycle in range(40):
        inbox.take(cycle / 20, command(3))
    assert inbox.lost(BrakeCommand)


def test_an_older_frame_does_not_undo_a_newer():
    inbox = CanInbox(BrakeCommand)
    inbox.take(0.0, command(4, psi=64) + command(3, psi=90))
    assert inbox.latest(BrakeCommand).er_psi == 64


def test_a_well_sealed_frame_with_an_impossible_value_is_refused():
    assert (
        CanInbox(StandControls).take(0, [(StandControls.ID, seal(StandControls.ID, 15, 0))]) == []
    )


def test_a_frame_goes_out_on_change_and_at_its_period():
    outbox = CanOutbox()
    sent = [
        len(outbox.due(cycle / 20, BrakeCommand(64 if cycle >= 3 else 90))) for cycle in range(7)
    ]
    assert sent == [1, 0, 1, 1, 0, 1, 0]


@given(st.lists(st.tuples(st.sampled_from([kind.ID for kind in FRAMES]), st.binary(max_size=9))))
def test_whatever_is_accepted_is_within_its_ranges(frames):
    for frame in CanInbox(*FRAMES).take(0.0, frames):
        assert type(frame).unpack(frame.pack()) == frame

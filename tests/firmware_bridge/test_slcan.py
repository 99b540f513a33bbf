from hypothesis import given
from hypothesis import strategies as st

from firmware_bridge.slcan import SlcanFrame, SlcanReader

FRAMES = st.booleans().flatmap(
    lambda extended: st.builds(
        SlcanFrame,
        st.integers(0, 2 ** (29 if extended else 11) - 1),
        st.just(extended),
        st.binary(max_size=8),
    )
)


def line(frame):
    head = b"T%08X" % frame.frame_id if frame.extended else b"t%03x" % frame.frame_id
    return head + b"%d%s\r" % (len(frame.data), frame.data.hex().encode())


@given(st.lists(FRAMES), st.integers(1, 40))
def test_frames_are_read_however_the_bytes_are_cut(frames, size):
    data, reader = b"z\r".join(map(line, frames)), SlcanReader()
    chunks = (data[at : at + size] for at in range(0, len(data), size))
    assert [each for chunk in chunks for each in reader.feed(chunk)] == frames
    assert reader.garbled == 0


@given(FRAMES, FRAMES, FRAMES, st.binary(min_size=1, max_size=300), st.integers(0, 30))
def test_noise_costs_only_the_frame_that_it_falls_in(first, spoilt, last, noise, at):
    text = line(spoilt)
    read = SlcanReader().feed(line(first) + text[:at] + noise + text[at:] + line(last))
    assert (read[0], read[-1]) == (first, last)


def test_garbled_lines_and_refusals_are_counted_and_a_timestamp_is_passed_over():
    reader = SlcanReader()
    assert reader.feed(b"t1231\xff0\r\a\at1231AA0FA0\r") == [(0x123, False, b"\xaa")]
    assert (reader.garbled, reader.refused) == (1, 2)

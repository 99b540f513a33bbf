import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import asdict

from firmware_bridge import dbc, generate
from firmware_bridge.frame import checksum, seal, sealed_counter
from firmware_bridge.frames import FRAMES, BrakeStatus

DATABASE = dbc.database()


def test_the_generated_code_is_up_to_date():
    for path, source in generate.outputs().items():
        assert path.read_text() == source, "run `make generated`"


def test_the_checksum_is_sae_j1850():
    assert checksum(int.from_bytes(b"12", "little"), b"3456789.") == 0x4B


def raw_values(message):
    def raw(signal):
        return st.integers(
            round(signal.minimum / signal.scale), round(signal.maximum / signal.scale)
        )

    seals = ("counter", "checksum")
    return st.fixed_dictionaries(
        {s.name: st.just(0) if s.name in seals else raw(s) for s in message.signals}
    )


@pytest.mark.parametrize("kind", FRAMES)
@given(data=st.data())
def test_the_codec_agrees_with_cantools(kind, data):
    message = DATABASE.get_message_by_frame_id(kind.ID)
    wire = message.encode(data.draw(raw_values(message)), scaling=False)
    frame = kind.unpack(int.from_bytes(wire, "little"))
    theirs = message.decode(wire)
    for name, value in asdict(frame).items():
        assert value == (
            str(theirs[name]) if isinstance(value, str) else pytest.approx(theirs[name])
        )
    assert frame.pack().to_bytes(8, "little") == wire


def test_a_value_out_of_range_is_sent_as_the_nearest_limit():
    heard = BrakeStatus.unpack(BrakeStatus(bp_psi=-3, flow_cfm=900).pack())
    assert (heard.bp_psi, heard.flow_cfm, heard.er_psi) == (0, 255, 0)


@pytest.mark.parametrize("bit", range(64))
def test_any_flipped_bit_breaks_the_seal(bit):
    good = seal(0x80, 0x123456789, 5)
    assert sealed_counter(0x80, good) == 5
    assert sealed_counter(0x80, (int.from_bytes(good) ^ 1 << bit).to_bytes(8)) is None


def test_a_frame_under_another_identifier_breaks_the_seal():
    assert sealed_counter(0x81, seal(0x80, 0, 0)) is None

from itertools import combinations

from hypothesis import given
from hypothesis import strategies as st

from firmware_bridge.eot import FrontPacket, RearPacket
from firmware_bridge.modem import ModemReader, modem_line

REAL = bytes.fromhex("0f4a4d59e9da9cca")  # from a recording by Eric Reuter

addresses = st.integers(0, 2**17 - 1)
rear_packets = st.builds(
    RearPacket, addresses, st.integers(0, 127), st.booleans(), st.booleans(),
    st.sampled_from(["good", "low", "very_low", "not_monitored"]), st.booleans(), st.booleans(),
)  # fmt: skip
packets = rear_packets | st.builds(FrontPacket, addresses, st.booleans())


def test_a_real_packet_decodes_and_encodes_back():
    packet = RearPacket.decode(REAL)
    assert (packet.address, packet.pressure_psi, packet.battery) == (39572, 89, "good")
    assert (packet.motion, packet.marker_light) == (False, True)
    assert packet.encode() == REAL


def test_every_one_and_two_bit_error_is_rejected():
    for kind, good, bits in (RearPacket, REAL, 63), (FrontPacket, FrontPacket(39572).encode(), 64):
        for flips in [*combinations(range(bits), 1), *combinations(range(bits), 2)]:
            bad = int.from_bytes(good, "little") ^ sum(1 << bit for bit in flips)
            assert kind.decode(bad.to_bytes(8, "little")) is None


def test_a_real_head_end_s_status_request_is_no_emergency():
    real = bytes.fromhex("634a5fd5908a2d2d")
    assert FrontPacket.decode(real) == FrontPacket(64083, emergency=False)
    assert FrontPacket(64083).encode() == real


def test_the_emergency_command_is_0xaa():
    assert int.from_bytes(FrontPacket(1, emergency=True).encode(), "little") >> 22 & 0xFF == 0xAA


@given(st.lists(st.tuples(st.binary(max_size=30), packets), max_size=5), st.integers(1, 40))
def test_packets_are_found_among_noise_however_the_stream_is_cut(sent, size):
    stream = b"".join(noise + modem_line(packet) for noise, packet in sent)
    reader = ModemReader()
    heard = [
        each for at in range(0, len(stream), size) for each in reader.feed(stream[at : at + size])
    ]
    assert heard == [packet for _, packet in sent]

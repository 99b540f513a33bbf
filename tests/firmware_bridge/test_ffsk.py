import numpy as np
import pytest
import soundfile

from firmware_bridge.eot import FrontPacket, RearPacket
from firmware_bridge.ffsk import FRONT_SYNC, SYNC, packets_in

PACKETS = [RearPacket(1000 + 9973 * n, 60 + 3 * n, motion=n % 2 == 0) for n in range(10)]
CALLS = [FrontPacket(64083 + 9973 * n, emergency=n % 2 == 1) for n in range(4)]


def audio(rate_hz, clock=1.0, space_level=1.0, noise=0.0, dc=0.0, packets=PACKETS, lost_bits=()):
    random, pieces = np.random.default_rng(1), []
    for packet in packets:
        data = np.unpackbits(np.frombuffer(packet.encode(), np.uint8), bitorder="little")
        sync, data = (
            (SYNC, data) if isinstance(packet, RearPacket) else (FRONT_SYNC, np.tile(data, 3))
        )
        data[list(lost_bits)] ^= 1
        bits = np.array([*[n % 2 for n in range(69)], *map(int, sync), *data])
        ones = bits[np.arange(0, len(bits), 1200 * clock / rate_hz).astype(int)] == 1
        phase = np.cumsum(np.where(ones, 1200, 1800) * clock) * 2 * np.pi / rate_hz
        pieces += [
            np.zeros(random.integers(rate_hz // 10, rate_hz // 5)),
            np.sin(phase) * np.where(ones, 1, space_level),
        ]
    signal = np.concatenate(pieces)
    return 0.2 * (signal + dc + random.normal(0, noise, len(signal)))


@pytest.mark.parametrize("rate_hz", [8000, 11025, 44100, 96000])
@pytest.mark.parametrize(
    "spoiled",
    [
        {},
        {"clock": 1.01},
        {"clock": 0.99, "dc": 2},
        {"space_level": 0.4},
        {"space_level": 2},
        {"noise": 0.35, "clock": 1.01, "space_level": 0.7},
    ],
)
def test_every_packet_is_heard_once(rate_hz, spoiled):
    sent = PACKETS[:5] + CALLS + PACKETS[5:]
    heard = packets_in(audio(rate_hz, packets=sent, **spoiled), rate_hz)
    assert [packet for _, packet in heard] == sent


@pytest.mark.parametrize("clock", [0.987, 1.0, 1.008])
@pytest.mark.parametrize(
    "lost_bits",
    [range(0, 128, 3), [*range(0, 9), *range(80, 89), *range(170, 179)]],
    ids=["two copies", "each copy"],
)
def test_a_front_packet_is_read_from_what_is_left_of_its_three_copies(clock, lost_bits):
    signal = audio(8000, clock, packets=CALLS, lost_bits=lost_bits)
    assert [packet for _, packet in packets_in(signal, 8000)] == CALLS


def test_the_command_reads_both_ends_from_audio_and_from_hex(headend, tmp_path):
    soundfile.write(tmp_path / "a.wav", audio(8000, packets=[CALLS[1], PACKETS[0]]), 8000)
    heard = headend("eot", "decode", "a.wav", "--json").json
    assert [each["address"] for each in heard["packets"]] == [1000]
    assert [(each["address"], each["emergency"]) for each in heard["front_packets"]] == [
        (74056, True)
    ]
    lines = headend("eot", "decode", "F634a5fd5908a2d2d 0f4a4d59e9da9cca").stdout.splitlines()
    assert lines[0] == "unit 64083  from the front: status request" and "89 psi" in lines[1]


def test_a_recording_off_the_air(outside):
    heard = [
        packet for _, packet in packets_in(*soundfile.read(outside / "pyeot" / "demo3eot.wav"))
    ]
    assert [(each.address, each.pressure_psi) for each in heard] == [
        (39572, 89),
        (10690, 66),
        (19472, 89),
    ]


def test_noise_loses_packets_but_invents_none():
    heard = [
        packet
        for level in (1.5, 2.2, 3, 50)
        for _, packet in packets_in(audio(48000, noise=level), 48000)
    ]
    assert 10 < len(heard) < 40 and set(heard) <= set(PACKETS)


@pytest.mark.parametrize("subtype", ["PCM_U8", "PCM_24", "FLOAT"])
def test_a_wav_file_of_any_width_with_opposed_channels(headend, tmp_path, subtype):
    signal = audio(22050)
    soundfile.write(tmp_path / "a.wav", np.stack([signal, -signal], axis=1), 22050, subtype)
    heard = headend("eot", "decode", "a.wav", "--json").json["packets"]
    assert [each["address"] for each in heard] == [each.address for each in PACKETS]

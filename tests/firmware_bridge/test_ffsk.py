import numpy as np
import pytest
import soundfile

from firmware_bridge.eot import RearPacket
from firmware_bridge.ffsk import SYNC, packets_in

PACKETS = [RearPacket(1000 + 9973 * n, 60 + 3 * n, motion=n % 2 == 0) for n in range(10)]


def audio(rate_hz, clock=1.0, space_level=1.0, noise=0.0, dc=0.0):
    random, pieces = np.random.default_rng(1), []
    for packet in PACKETS:
        data = np.unpackbits(np.frombuffer(packet.encode(), np.uint8), bitorder="little")
        bits = np.array([*[n % 2 for n in range(69)], *map(int, SYNC), *data])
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
    assert [packet for _, packet in packets_in(audio(rate_hz, **spoiled), rate_hz)] == PACKETS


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

"""`headend eot decode`."""

import re
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path

from firmware_bridge.eot import PACKET_BYTES, FrontPacket, RearPacket
from hal.files.bad_input import BadInput, quoted
from hil.files.library import is_file
from screens.cli.output import print_json, progress

_PIECE_S, _OVERLAP_S = 20, 1
_SAME_PACKET_S = 0.03
_Packet = RearPacket | FrontPacket


def decode_eot(source: str, as_json: bool) -> bool:
    """Returns whether any packet passed its check."""
    path = Path(source)
    heard = list(_from_audio(path) if path.suffix or is_file(path) else _from_hex(source))
    if as_json:
        print_json(
            {
                key: [{**asdict(each), "t_s": t_s} for t_s, each in heard if isinstance(each, kind)]
                for key, kind in (("packets", RearPacket), ("front_packets", FrontPacket))
            }
        )
        return bool(heard)
    for t_s, packet in heard:
        when = "" if t_s is None else f"{t_s:8.2f} s  "
        print(f"{when}unit {packet.address:05d}  {_told(packet)}")
    if not heard:
        print("No packet passed its check.")
    return bool(heard)


def _told(packet: _Packet) -> str:
    if isinstance(packet, FrontPacket):
        return f"from the front: {'EMERGENCY' if packet.emergency else 'status request'}"
    return (
        f"{packet.pressure_psi:3d} psi  {'moving' if packet.motion else 'stopped'}  "
        f"marker {'on' if packet.marker_light else 'off'}  battery {packet.battery}"
    )


def _from_hex(text: str) -> Iterator[tuple[float | None, _Packet]]:
    unlettered = re.sub(r"\b[rf](?=[0-9a-f]{16}\b)", "", text.lower())  # as the modem prints them
    digits = re.sub(r"0x|[\s:,-]", "", unlettered)
    if not re.fullmatch(r"([0-9a-f]{16})+", digits):
        raise BadInput(f"{quoted(text)} is not a packet", "Give 16 hex digits, or a WAV file.")
    data = bytes.fromhex(digits)
    for at in range(0, len(data), PACKET_BYTES):
        block = data[at : at + PACKET_BYTES]
        if packet := FrontPacket.decode(block) or RearPacket.decode(block):
            yield None, packet


def _from_audio(path: Path) -> Iterator[tuple[float | None, _Packet]]:
    """A piece at a time, and each channel alone: one may be silent, or the other's inverse."""
    import numpy as np
    import soundfile

    from firmware_bridge.ffsk import LOWEST_RATE_HZ, packets_in

    found: list[tuple[float, _Packet]] = []
    try:
        with soundfile.SoundFile(path) as audio, progress() as bar:
            rate_hz = audio.samplerate
            if not LOWEST_RATE_HZ <= rate_hz <= 400_000:
                raise BadInput(f"is sampled at {rate_hz} Hz", "Record at 8 to 192 kHz.", path)
            pieces = audio.blocks(
                (_PIECE_S + _OVERLAP_S) * rate_hz, _OVERLAP_S * rate_hz, always_2d=True
            )
            total = audio.frames / rate_hz / _PIECE_S
            for number, piece in enumerate(bar.track(pieces, total, description="Listening")):
                for channel in np.nan_to_num(piece, posinf=0, neginf=0).T:
                    found += [
                        (number * _PIECE_S + t_s, each)
                        for t_s, each in packets_in(channel, rate_hz)
                    ]
    except soundfile.LibsndfileError:
        cause = "is not a sound file that can be read" if is_file(path) else "cannot be found"
        raise BadInput(cause, "Give a WAV recording.", path) from None
    last_s = -1.0
    for t_s, packet in sorted(found, key=lambda each: each[0]):
        if t_s - last_s > _SAME_PACKET_S:
            last_s = t_s
            yield round(t_s, 3), packet

"""Feeds each of our parsers damaged samples: `python tests/fuzz.py SECONDS [PARSER…]`.

A parser may refuse its input only in its own way. Any other error is a crash, and an input
that takes ten seconds of processor time is a hang.
"""

import contextlib
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from random import Random
from zipfile import ZipFile

import numpy as np
from mcap.writer import Writer

from firmware_bridge import ffsk, office_seal
from firmware_bridge.frame import seal
from firmware_bridge.frames import FRAMES
from firmware_bridge.modem import ModemReader
from firmware_bridge.nmea import FixReader
from hal.can_node import CanInbox
from hal.files.bad_input import BadInput
from hal.files.toml_model import Mistake
from hal.rig_file import load_rig
from hil.files.consists.loading import load_consist
from hil.files.library import built_ins
from hil.files.lines.altrios import import_altrios
from hil.files.lines.loading import load_line
from hil.files.scenario.condition import parse_condition
from hil.files.scenario.loading import load_scenario
from hil.recording.container import Container
from hil.recording.debrief import debrief_of
from hil.recording.recording import Recording
from hil.recording.verification import verify
from onboard.track.territory import load_territory
from screens.debrief.page import debrief_page

SAMPLES = Path(__file__).with_name("samples")
HANG_S = 10
SPLINTERS = [
    *b"0 -1 1e999 nan inf 1,000 99999999999999999999 0.0001 true [] {} '' [[ ]] ( ) and".split(),
    *(bytes([each]) for each in b"\0\t\n\r\"',;=.$*#\xff"),
]


def damaged(sample, random):
    data = bytearray(sample)
    for _ in range(random.choice((1, 1, 2, 4, 16))):
        at, other = random.randint(0, len(data)), random.randint(0, len(data))
        span = random.choice((0, 1, 1, 2, 8, 64))
        data[at : at + span] = random.choice(
            (b"", random.randbytes(span), random.choice(SPLINTERS), data[other : other + 24])
        )
    return bytes(data)


def from_file(loader, name):
    def parse(data, folder):
        (folder / name).write_bytes(data)
        loader(folder / name)

    return parse


def nmea(data, _):
    checksum = np.bitwise_xor.reduce(np.frombuffer(data, np.uint8))  # to get past the first check
    FixReader().feed(b"$%s*%02X\r\n" % (data, checksum) + data)


def can_frames(data, _):
    frames = [(kind.ID, data[:8]) for kind in FRAMES]
    frames += [(kind.ID, seal(kind.ID, int.from_bytes(data[:7]) >> 4, 1)) for kind in FRAMES]
    CanInbox(*FRAMES).take(0.0, frames)


def office(data, _):
    office_seal.unseal(b"key", "t", office_seal._signature(b"key", "t", data) + b" " + data)


def audio(data, _):
    rate_hz = (4800, 8000, 44_100)[len(data) % 3]
    list(ffsk.packets_in(np.frombuffer(data, np.int8) / 128, rate_hz))


def tones():
    bits = [*[0, 1] * 35, *map(int, "11100010010")]
    bits += np.unpackbits(np.frombuffer(bytes.fromhex("0f4a4d59e9da9cca"), np.uint8), bitorder="little").tolist()  # fmt: skip
    hz = np.repeat(np.where([*bits, *[1] * 5], 1200, 1800), 4)
    return (100 * np.sin(2 * np.pi * np.cumsum(hz) / 4800)).astype(np.int8).tobytes()


def slcan(data, folder):
    """The firmware's reader, under the compiler's checks for overruns and undefined behaviour."""
    if not (folder / "brake_valve").exists():
        source = SAMPLES.parents[1] / "firmware_bridge" / "firmware"
        checked = "CC=cc -fsanitize=address,undefined -fno-sanitize-recover=all -w"
        subprocess.run(["make", "-s", "-C", source, "host", f"OUT={folder}", checked], check=True)
    subprocess.run(
        folder / "brake_valve", input=data, check=True, capture_output=True, timeout=HANG_S
    )


def workbook(data, folder):
    with ZipFile(SAMPLES / "consist.xlsx") as sample, ZipFile(folder / "f.xlsx", "w") as book:
        for name in sample.namelist():
            book.writestr(name, data if name == SHEET else sample.read(name))
    load_consist(folder / "f.xlsx")


def recording(data, folder):
    """Damage inside the container's checksums, and then to the container itself."""
    parts, path = dict(zip(PARTS, data.split(b"~~~"), strict=False)), folder / "f.mcap"
    with path.open("wb") as file:
        writer = Writer(file)
        writer.start()
        writer.add_metadata("headend", {"format": "1"})
        for name, content in parts.items():
            if name.startswith("/"):
                writer.add_message(writer.register_channel(name, "", 0), 0, content, 0)
            else:
                writer.add_attachment(0, 0, name, "", content)
        writer.finish()
    for content in path.read_bytes(), damaged(path.read_bytes(), Random(data)):
        path.write_bytes(content)
        with contextlib.suppress(BadInput):
            verify(Recording(path))
            debrief_page([debrief_of(path)])


def files(*paths):
    return lambda: [path.read_bytes() for path in paths]


def shelf(name):
    return files(*built_ins(name).values())


STATUS = b'{"session":"s","sequence":1,"clock_s":0,"body":{"kind":"status","signals":{"S":"stop"},"consist_version":1,"bulletins_version":1,"track_version":"a"}}'
RMC = b"GPRMC,120000.00,A,3600.00000,N,09600.00000,W,34.76,90.0,220479,,,A"
SHEET = "xl/worksheets/sheet1.xml"
YARD_LIST = b"Train 1\nNo;Car type;Qty;Weight (kg);Length (m)\n1;SD40-2;2;172.365;21,03\nTotal;;2\n"
CHARTS = [
    b"km,elevation (m),radius (m),speed (km/h)\n0,100,500,80\n2,110,,\n3.5,104,,60\n",
    b"from,to,grade,elevation,curve\n0,1,1%,0,3.5\n1,2,level,53,tangent\n",
]
NETWORK = b"""- {idx_curr: 1, idx_next: 0, length: 900.0, elevs: [{offset: 0, elev: 1.5},
  {offset: 900, elev: 3}], headings: [{offset: 0, heading: 0.1}, {offset: 900, heading: 6.2}],
  speed_set: {speed_limits: [{offset_start: 0, offset_end: 900, speed: 20}]}}"""
RECORDED = Container(SAMPLES / "recording.mcap")
ATTACHED = {topic: data for topic, _, data in reversed(list(RECORDED))} | RECORDED.attachments
PARTS = [*RECORDED.attachments, "/onboard/heard", "/onboard/said", "/trace"]
PARSERS = {
    "nmea": (nmea, lambda: [RMC]),
    "modem": (lambda data, _: ModemReader().feed(data), lambda: [b"R0f4a4d59e9da9cca\r\nF0f4a4d59e9da9cca\n"]),
    "can": (can_frames, lambda: [bytes(8), b"\x11" * 8]),
    "office": (office, lambda: [STATUS]),
    "audio": (audio, lambda: [tones()]),
    "condition": (
        lambda data, _: parse_condition(data.decode("latin-1")),
        lambda: [b"(speed_mph < 1.5 or er_psi >= bp_psi) and event contains 'a b'"],
    ),
    "slcan": (slcan, lambda: [b"".join(b"t%03X8%s\r" % (kind.ID, seal(kind.ID, 0, 1).hex().encode()) for kind in FRAMES) * 8]),
    "rig": (from_file(load_rig, "f.toml"), files(SAMPLES / "rig.toml")),
    "territory": (from_file(load_territory, "f.toml"), shelf("territories")),
    "scenario": (from_file(load_scenario, "f.toml"), shelf("scenarios")),
    "consist": (from_file(load_consist, "f.csv"), lambda: [*shelf("consists")(), YARD_LIST]),
    "workbook": (workbook, lambda: [ZipFile(SAMPLES / "consist.xlsx").read(SHEET)]),
    "chart": (from_file(load_line, "f.csv"), lambda: [*files(SAMPLES / "chart.csv")(), *CHARTS]),
    "altrios": (from_file(lambda path: import_altrios(path, None), "f.yaml"), lambda: [NETWORK]),
    "recording": (recording, lambda: [b"~~~".join(map(ATTACHED.get, PARTS))]),
}  # fmt: skip


def fuzz(name, folder, go_on):
    """Returns how many inputs were tried. The input that failed is a note on the error."""
    (parse, samples), random, tries = PARSERS[name], Random(name), 0
    samples = samples()
    while go_on(tries):
        data, tries = damaged(random.choice(samples), random), tries + 1
        try:
            with contextlib.suppress(BadInput, Mistake, office_seal.Rejected):
                parse(data, folder)
        except BaseException as error:
            error.add_note(f"{name} was given {data!r}")
            raise
    return tries


def main(seconds, *names):
    def go_on(_):
        signal.setitimer(signal.ITIMER_PROF, HANG_S)
        return time.monotonic() < until_s

    signal.signal(signal.SIGPROF, signal.default_int_handler)
    for name in names or PARSERS:
        until_s = time.monotonic() + float(seconds)
        with tempfile.TemporaryDirectory() as folder:
            print(
                f"{name}: {fuzz(name, Path(folder), go_on):,} inputs, no crash or hang", flush=True
            )


if __name__ == "__main__":
    main(*sys.argv[1:])

"""A recording as the official MCAP reader, `jsonschema` and cantools see it."""

import io
import json
import struct
from collections import Counter, defaultdict
from contextlib import suppress
from itertools import islice
from pathlib import Path
from random import Random

import pytest
import zstandard
from jsonschema import Draft7Validator
from mcap.exceptions import EndOfFile
from mcap.reader import NonSeekingReader, make_reader

from firmware_bridge.dbc import database
from firmware_bridge.frame import seal
from firmware_bridge.frames import DEVICE_OF, FRAMES, BrakeStatus, StandControls
from hal.files.bad_input import BadInput
from hal.live.watch import Watch
from hal.memory import MemoryWiring
from hal.ports import OnboardEnds, Stamped
from hil.files.scenario.loading import load_scenario, scenario_from
from hil.recording.bus_signals import TOPICS, decoded
from hil.recording.container import Container
from hil.recording.debrief import debrief_of
from hil.recording.playback import playback_of
from hil.recording.recorder import Recorder
from hil.recording.recording import Recording
from hil.recording.schemas import layout_of
from hil.recording.verification import verify
from hil.run.run import OPENING_EXCHANGES, Run, virtual_run
from hil.run.world import World
from onboard.mcap_file import Layout, McapFile
from onboard.recorder import unpack_traffic

ATTACHMENTS = [
    "scenario", "territory", "onboard_territory", "consist", "reported_consist", "handover",
    "trainee", "made_by",
]  # fmt: skip
FAULTS = [
    {"kind": "link_corruption", "device": "brake_valve"},
    {"kind": "device_silent", "device": "gps"},
    {"kind": "tachometer_failed"},
    {"kind": "hose_parted", "car": 3},
]


def short(**keys):
    start = {"milepost": 2, "speed_mph": 20}
    plain = {"format": 1, "territory": "test-track", "consist": "local", "start": start}
    return scenario_from(plain | {"duration_s": 8} | keys, Path())


def recorded(path, scenario, most_s=1e5):
    run = virtual_run(scenario, Recorder(path.open("wb")))
    run.advance(most_s)
    run.close()
    return path


def opened_run(path, world):
    (recorder := Recorder(path.open("wb"))).begin(world)
    for _ in range(OPENING_EXCHANGES):
        world.exchange()
    return Run(world, [recorder], False)


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    steps = [{"at_s": 2 + number, "fault": each} for number, each in enumerate(FAULTS)]
    scenario = short(step=steps, expect=[{"eventually": "emergency == 1"}, {"never": "horn == 1"}])
    return recorded(tmp_path_factory.mktemp("faulty") / "r.mcap", scenario)


def reader_of(path):
    return make_reader(io.BytesIO(path.read_bytes()), validate_crcs=True)


def refuse(constant):
    raise AssertionError(f"{constant} is not JSON")


def valid_messages(path):
    """By topic. Fails unless each is valid against its channel's schema."""
    validators, seen, messages = {}, set(), defaultdict(list)
    for schema, channel, message in reader_of(path).iter_messages():
        assert schema.name and schema.data
        if channel.message_encoding == "json":
            if channel.topic not in validators:
                assert schema.encoding == "jsonschema"
                Draft7Validator.check_schema(rules := json.loads(schema.data))
                validators[channel.topic] = Draft7Validator(rules)
            messages[channel.topic].append(said := json.loads(message.data, parse_constant=refuse))
            if message.data not in seen:
                seen.add(message.data)
                validators[channel.topic].validate(said)
    return messages


def test_the_official_reader_lists_every_attachment_seeking_or_streaming(faulty):
    streaming = NonSeekingReader(io.BytesIO(faulty.read_bytes()), validate_crcs=True)
    for reader in reader_of(faulty), streaming:
        attached = {each.name: json.loads(each.data) for each in reader.iter_attachments()}
        assert list(attached) == ATTACHMENTS and attached["scenario"]["duration_s"] == 8
    assert [list(each.metadata) for each in reader_of(faulty).iter_metadata()] == [
        ["format", "sealed"],
        ["sha256"],
    ]


def check_summary(data):
    """The statistics and every index entry, against the messages as they are streamed."""
    summary = make_reader(io.BytesIO(data)).get_summary()
    streamed = NonSeekingReader(io.BytesIO(data), validate_crcs=True).iter_messages()
    expected = sorted((each.channel_id, each.log_time, each.data) for _, _, each in streamed)
    indexed = []
    for chunk in summary.chunk_indexes:
        end = chunk.chunk_start_offset + chunk.chunk_length
        inside = zstandard.decompress(data[end - chunk.compressed_size : end])
        for channel, offset in chunk.message_index_offsets.items():
            opcode, _, listed, size = struct.unpack_from("<BQHI", data, offset)
            assert (opcode, listed) == (7, channel)
            for time_ns, at in struct.iter_unpack("<QQ", data[offset + 15 : offset + 15 + size]):
                assert chunk.message_start_time <= time_ns <= chunk.message_end_time
                (length,) = struct.unpack_from("<Q", inside, at + 1)
                indexed.append((channel, time_ns, inside[at + 31 : at + 9 + length]))
        assert offset + 15 + size == end + chunk.message_index_length
    assert sorted(indexed) == expected
    statistics, times_ns = summary.statistics, [each[1] for each in expected]
    assert statistics.channel_message_counts == Counter(each[0] for each in expected)
    assert statistics.message_count == len(expected)
    assert statistics.chunk_count == len(summary.chunk_indexes)
    assert statistics.message_start_time == min(times_ns)
    assert statistics.message_end_time == max(times_ns)


def test_the_summary_counts_and_indexes_every_message(faulty):
    check_summary(faulty.read_bytes())
    rows = reader_of(faulty).iter_messages("/trace", starting_at=3e9, ending_before=4e9)
    assert [json.loads(message.data)["t_s"] for _, _, message in rows] == [3, 3.5]


def test_a_file_of_many_chunks_with_times_in_any_order_is_indexed():
    file, random = McapFile(out := io.BytesIO(), "test"), Random(1)
    channels = [file.add_channel(name, Layout("raw", name, "text", b"any")) for name in "abc"]
    for _ in range(700):
        for _ in range(random.randrange(1, 4)):
            time_ns, data = random.randrange(5, 10**15), random.randbytes(random.randrange(9))
            file.add_message(random.choice(channels), time_ns, 0, data)
        file.flush()
    file.finish()
    check_summary(out.getvalue())


def test_each_message_of_a_run_with_faults_is_valid(faulty):
    messages = valid_messages(faulty)
    assert {"/trace", "/events", "/outcome", "/onboard/view", "/bus/unreadable"} < set(messages)
    assert {each["wrong"] for each in messages["/bus/unreadable"]} == {"checksum"}


@pytest.mark.long
@pytest.mark.parametrize(
    "name",
    ["stop-signal", "ptc-06-initialise", "ptc-19-work-zone", "ptc-22-switch-prompts", "ptc-27-reverse-move", "10-arming-telemetry", "13-break-in-two"],
)  # fmt: skip
def test_each_message_of_a_scenario_or_lesson_is_valid(name, tmp_path):
    views = valid_messages(recorded(tmp_path / "r.mcap", load_scenario(name), 150))["/onboard/view"]
    assert len(views) > 100


def test_each_message_is_valid_where_an_outside_onboard_leaves_columns_blank(tmp_path):
    far = MemoryWiring()
    ends = OnboardEnds(far.can("device", DEVICE_OF), {}, far.stream("office", "device"))
    world = World(short(duration_s=3), MemoryWiring(), "s", {"onboard"}, ends)
    run = opened_run(path := tmp_path / "r.mcap", world)
    run.advance(1.5)
    far.stream("office", "onboard").send(b'{"format": 1, "alerter": "idle", "head_mp": 1e300}')
    run.finish()
    run.close()
    rows = valid_messages(path)["/trace"]
    assert {row["alerter"] for row in rows} == {None, "idle"} and rows[-1]["ptc_state"] is None


@pytest.mark.parametrize(
    "change", [{"bp_psi": "90"}, {"bp_psi": None}, {"eot_psi": "x"}, {"alerter": None}, {"new": 1}]
)
def test_a_wrong_row_is_not_valid(faulty, change):
    schema, _, message = next(reader_of(faulty).iter_messages("/trace"))
    assert not Draft7Validator(json.loads(schema.data)).is_valid(json.loads(message.data) | change)


def check_is_plain(schema):
    assert schema["type"] in ("object", "array", "string", "number", "integer", "boolean")
    if schema["type"] == "array":
        assert schema["items"]["type"] != "array"
        check_is_plain(schema["items"])
    for each in schema["properties"].values() if schema["type"] == "object" else ():
        check_is_plain(each)


@pytest.mark.parametrize("onboard_outside", [False, True])
def test_each_listed_property_has_the_one_type_that_foxglove_needs(onboard_outside):
    for topic in "/trace", "/events", "/outcome", "/onboard/view", *TOPICS.values():
        check_is_plain(json.loads(layout_of(onboard_outside, topic).schema))


def by_the_dbc(dbc, frame_id, data):
    signals = dbc.decode_message(frame_id, data, decode_choices=False)
    return {name: value for name, value in signals.items() if name not in ("counter", "checksum")}


def numbers(message):
    return pytest.approx({name: float(value) for name, value in json.loads(message).items()})


def test_any_frame_is_decoded_as_cantools_decodes_it_or_is_called_unreadable():
    dbc, random, topics = database(), Random(2), set()
    for kind in FRAMES * 100:
        data = seal(kind.ID, random.getrandbits(52) & random.getrandbits(52), 0)
        topic, message = decoded(kind.ID, data)
        topics.add(topic)
        if topic != "/bus/unreadable":
            assert by_the_dbc(dbc, kind.ID, data) == numbers(message)
    assert topics == {"/bus/unreadable", *(f"/bus/{each.name}" for each in dbc.messages)}
    for frame, wrong in ((1, b""), "identifier"), ((BrakeStatus.ID, b"\0"), "length"):
        assert json.loads(decoded(*frame)[1])["wrong"] == wrong


def test_in_virtual_time_the_last_signals_written_are_those_of_every_frame(faulty):
    dbc, shown, frames = database(), defaultdict(list), []
    for _, channel, message in reader_of(faulty).iter_messages():
        shown[channel.topic].append(message)
        if channel.message_encoding != "json" and message.log_time:
            frames += [(message.log_time, each) for each in unpack_traffic(message.data).can]
    spoiled = {(each.log_time, json.loads(each.data)["data"]) for each in shown["/bus/unreadable"]}
    assert len(frames) > 400 and spoiled
    for time_ns, (frame_id, data) in frames:
        if (time_ns, data.hex()) not in spoiled:
            written = shown[f"/bus/{dbc.get_message_by_frame_id(frame_id).name}"]
            last = [each for each in written if each.log_time <= time_ns][-1]
            assert time_ns - last.log_time < 10**9
            assert by_the_dbc(dbc, frame_id, data) == numbers(last.data)


def streamed(data):
    reader, messages = NonSeekingReader(io.BytesIO(data)), []
    with suppress(EndOfFile, struct.error, zstandard.ZstdError):
        for _, channel, message in reader.iter_messages(log_time_order=False):
            messages.append((channel.topic, message.log_time, message.data))
    return messages


@pytest.mark.parametrize("cuts", [12, pytest.param(600, marks=pytest.mark.long)])
def test_a_recording_cut_at_any_byte_gives_every_whole_chunk_to_both_readers(faulty, write, cuts):
    data, summary = faulty.read_bytes(), reader_of(faulty).get_summary()
    ends = {each.chunk_start_offset + each.chunk_length: each for each in summary.chunk_indexes}
    whole, random = streamed(data), Random(3)
    edges = [0, 8, min(ends) - 1, min(ends), max(ends), len(data) - 1]
    for cut in *edges, *random.sample(range(len(data)), cuts):
        path = write("r.mcap", data[:cut])
        if cut < min(ends):
            with pytest.raises(BadInput, match=r"cut short before|not a Headend recording"):
                Recording(path)
            continue
        end_ns = max(chunk.message_end_time for end, chunk in ends.items() if end <= cut)
        kept = [each for each in whole if each[1] <= end_ns]
        assert list(Container(path).everything()) == streamed(data[:cut]) == kept
        assert debrief_of(path).recording.container.condition == "cut short"


def test_a_flipped_bit_in_an_index_or_the_summary_is_damage(faulty, write):
    data, summary = faulty.read_bytes(), reader_of(faulty).get_summary()
    for at in summary.chunk_indexes[2].message_index_offsets[1] + 20, len(data) - 300:
        container = Container(write("r.mcap", data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]))
        assert list(container) and container.condition == "damaged"


class Wall:
    """A wall clock that the test moves."""

    now_s = 1000.0

    def monotonic(self):
        return self.now_s


@pytest.fixture
def stalled(tmp_path, monkeypatch):
    """A live run whose stand's frames arrive 13 ms before each cycle. It stalls for 30 s."""
    monkeypatch.setattr("hil.run.clock.time", wall := Wall())
    wiring, watch = MemoryWiring(), Watch([], wall.monotonic)
    world = World(short(), wiring, "s", {"control_stand", "brake_valve"}, watch=watch)
    run, arrivals_s = opened_run(path := tmp_path / "r.mcap", world), []
    for cycle in range(140):
        if cycle:
            frame = StandControls.ID, seal(StandControls.ID, 0, cycle)
            wiring.inject(Stamped(frame, wall.now_s - 0.013))
            arrivals_s.append(wall.now_s - 0.013 - 1000)
        run.cycle()
        wall.now_s += 30.05 if cycle == 49 else 0.05
    run.close()
    return path, arrivals_s


def test_a_live_run_s_frames_have_their_arrival_times_and_its_rows_have_both_clocks(stalled):
    path, arrivals_s = stalled
    frames = [each for _, _, each in reader_of(path).iter_messages("/bus/StandControls")]
    assert [each.log_time / 1e9 for each in frames] == pytest.approx(arrivals_s, abs=1e-6)
    assert all(each.publish_time == each.log_time for each in frames)
    rows = islice(reader_of(path).iter_messages("/trace"), 4, 7)
    assert [(row.log_time / 1e9, row.publish_time / 1e9) for _, _, row in rows] == [
        (2, 2), (2.5, 32.5), (3, 33),
    ]  # fmt: skip
    check_summary(path.read_bytes())


def test_a_live_run_that_stalled_replays_in_its_own_time_and_verifies(stalled, monkeypatch):
    path, _ = stalled
    assert valid_messages(path)["/onboard/deaf"] == [{"why": "Headend stalled"}, {"why": ""}]
    playback = playback_of(debrief_of(path).recording)
    for second in 6, 1, 3, 5:
        assert playback.approach(second, 9999)
        assert playback.view().now_s == pytest.approx(second, abs=0.06)
    recording, told = Recording(path), []
    onboard, cab = recording.new_onboard()
    step = onboard.step
    monkeypatch.setattr(recording, "new_onboard", lambda: (onboard, cab))
    monkeypatch.setattr(onboard, "step", lambda *args: told.append(args[1].deaf) or step(*args))
    assert verify(recording) == (148, 6.95, "whole", None)
    assert [cycle for cycle, why in enumerate(told[8:]) if why] == [50]

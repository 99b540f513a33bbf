import json
import struct
from functools import partial
from itertools import pairwise
from pathlib import Path

import pytest
from mcap.opcode import Opcode
from mcap.writer import Writer

from hal.files.bad_input import BadInput
from hil.examiner.live import LiveExaminer
from hil.files.scenario.columns import COLUMNS
from hil.files.scenario.loading import load_scenario
from hil.recording.container import Container
from hil.recording.debrief import debrief_of
from hil.recording.playback import playback_of
from hil.recording.recorder import Recorder
from hil.recording.recording import Recording
from hil.recording.schemas import TRACE, layout_of
from hil.recording.verification import verify
from hil.run.run import virtual_run
from onboard.computer import OnboardComputer
from onboard.ptc.enforcement import Enforcement
from onboard.recorder import HEARD, SAID, VIEW, EventRecorder
from onboard.view_message import encode_view

FIRST_RELEASE = Path(__file__).parents[2] / "samples" / "recording.mcap"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    path, scenario = tmp_path_factory.mktemp("made") / "r.mcap", load_scenario("hazard-angle-cock")
    with path.open("wb") as file:
        run = virtual_run(
            scenario, recorder := Recorder(file, "Ann"), live := LiveExaminer(scenario)
        )
        run.advance(40)
        run.conclude()
        recorder.finish()
    return path, live.examiner.findings


def rewritten(path, out, change):
    """With every checksum of the container right, as a careful editor would leave it."""
    container = Container(path)
    entries, channels = list(container.everything()), {}
    with out.open("wb") as file:
        writer = Writer(file)
        writer.start()
        writer.add_metadata("headend", container.metadata)
        for name, data in container.attachments.items():
            writer.add_attachment(0, 0, name, "application/json", change(name, 0, data))
        for topic, time_ns, data in entries:
            channels[topic] = channels.get(topic) or writer.register_channel(topic, "", 0)
            writer.add_message(channels[topic], time_ns, change(topic, time_ns, data), time_ns)
        writer.finish()
    return out


def test_a_whole_recording_verifies_and_gives_the_live_examiner_s_findings(made):
    path, findings = made
    assert verify(Recording(path)) == (808, 39.95, "whole", None)
    assert findings and debrief_of(path).verdict.findings == sorted(findings)


@pytest.mark.parametrize(
    ("topic", "time_ns", "found"),
    [("none", 0, None), (HEARD, 5 * 10**9, "outputs differ"), (SAID, 5 * 10**9, "outputs differ"), (TRACE, 10**9, "altered"), ("trainee", 0, "altered")],
)  # fmt: skip
def test_an_alteration_is_caught(made, tmp_path, topic, time_ns, found):
    def change(*entry):
        if entry[:2] != (topic, time_ns):
            return entry[2]
        return entry[2].replace(b"Ann", b"Bob").replace(b"horn", b"horN") if time_ns < 2e9 else b""

    difference = verify(Recording(rewritten(made[0], tmp_path / "r.mcap", change))).difference
    assert found in difference if found else difference is None


def chunk_ends(data):
    """The time and the offset at which each chunk ends, by MCAP's own framing."""
    offset = 8
    while offset < len(data) - 8:
        opcode, length, _, end_ns = struct.unpack_from("<BQQQ", data, offset)
        offset += 9 + length
        if opcode == Opcode.CHUNK:
            yield end_ns / 1e9, offset


def test_no_more_than_a_second_waits_to_be_written(made):
    ends_s = [end_s for end_s, _ in chunk_ends(made[0].read_bytes())]
    assert ends_s[-1] >= 39.95 and max(b - a for a, b in pairwise([0, *ends_s])) < 1.001


@pytest.mark.parametrize("share", [0.6, 0.83, 0.999])
def test_a_recording_cut_off_anywhere_opens_verifies_and_plays(made, write, share):
    data = made[0].read_bytes()
    recording = Recording(write("r.mcap", data[: int(len(data) * share)]))
    result, playback = verify(recording), playback_of(recording)
    assert (result.condition, result.difference) == ("cut short", None)
    last_whole_s = max(end_s for end_s, end in chunk_ends(data) if end <= len(data) * share)
    assert last_whole_s == result.t_s <= debrief_of(recording.path).series["t_s"][-1] + 0.5
    assert playback.approach(99, 9999) and playback.view().now_s == pytest.approx(
        result.t_s, abs=0.25
    )


def test_a_flipped_bit_is_damage(made, write):
    data = bytearray(made[0].read_bytes())
    data[len(data) // 2] ^= 1
    assert "damaged" in verify(Recording(write("r.mcap", bytes(data)))).difference


def test_seeking_back_shows_what_playing_showed(made):
    playback = playback_of(Recording(made[0]))
    seen = [playback.approach(t_s, 9999) and playback.view().air for t_s in (9, 30, 9)]
    assert seen[0] == seen[2] != seen[1]


@pytest.mark.parametrize(
    "row", [b"[]", b"{", json.dumps(dict.fromkeys(COLUMNS, "x")).encode()], ids=range(3)
)
def test_another_program_s_rows_get_one_message(made, tmp_path, row):
    path = rewritten(
        made[0], tmp_path / "r.mcap", lambda topic, _, data: row if topic == TRACE else data
    )
    with pytest.raises(BadInput, match="does not hold what a recording should"):
        debrief_of(path)


def test_the_first_release_s_recording_opens_whole():
    assert verify(Recording(FIRST_RELEASE)) == (168, 7.95, "whole", None)
    assert [each.check for each in debrief_of(FIRST_RELEASE).verdict.findings] == [
        "independent_at_speed"
    ]


def shown(view):
    return json.loads(encode_view(view))


def test_a_replay_shows_what_the_cab_showed_and_runs_no_onboard(tmp_path, monkeypatch):
    with (path := tmp_path / "r.mcap").open("wb") as file:
        run, seen = virtual_run(load_scenario("stop-signal"), recorder := Recorder(file)), {}
        for second in range(0, 200, 8):
            seen[second] = shown(run.world.view())
            run.advance(8)
        recorder.finish()
    monkeypatch.setattr(OnboardComputer, "step", None)
    playback = playback_of(debrief_of(path).recording)
    for second in [*reversed(seen), *seen]:
        assert playback.approach(second, 400) and shown(playback.view()) == seen[second]
    assert {each["banner"]["urgency"] for each in seen.values()} >= {"none", "warning", "braking"}


def without_views(path, out):
    """As release 0.1.0 would have kept the same run."""
    container = Container(path)
    entries = [each for each in container if each.topic != VIEW]
    with out.open("wb") as file:
        attached = {
            name: json.loads(data)
            for name, data in container.attachments.items()
            if name != "made_by"
        }
        recorder = EventRecorder(file, attached, partial(layout_of, False))
        for topic, time_ns, data in entries:
            recorder.set_time(time_ns / 1e9, time_ns / 1e9)
            recorder.write(topic, data)
        recorder.finish()
    return Recording(out)


@pytest.fixture(scope="module")
def older(tmp_path_factory):
    folder = tmp_path_factory.mktemp("older")
    with (folder / "r.mcap").open("wb") as file:
        run = virtual_run(load_scenario("stop-signal"), recorder := Recorder(file))
        run.advance(200)
        recorder.finish()
    return Recording(folder / "r.mcap"), without_views(folder / "r.mcap", folder / "older.mcap")


@pytest.fixture
def another_onboard(monkeypatch):
    monkeypatch.setattr(Enforcement, "review", lambda *arguments: None)


def test_a_recording_with_no_views_shows_its_own_penalty_though_today_s_onboard_would_give_none(
    older, another_onboard
):
    recorded, redrawn = map(playback_of, older)
    for second in 199, 170, 31, 95, 150, 0:
        assert recorded.approach(second, 99_999) and redrawn.approach(second, 99_999)
        one, other = shown(recorded.view()), shown(redrawn.view())
        assert all(
            one[key] == other[key]
            for key in ("banner", "application", "recovery", "state", "events")
        )
    assert redrawn.approach(199, 2000) and redrawn.view().application == "PTC, stop signal W4164"


def test_another_release_s_recording_is_called_that_and_not_altered(older, another_onboard):
    assert "outputs differ" in verify(older[0]).difference
    difference = verify(older[1]).difference
    assert (
        "another release, 0.1.0" in difference
        and "seal is intact" in difference
        and "alter" not in difference
    )


@pytest.mark.parametrize("release", ["0.1.0", "0.2.0"])
def test_each_release_s_recording_debriefs_and_replays_its_penalty(release):
    debrief = debrief_of(FIRST_RELEASE.with_name(f"recording-{release}.mcap"))
    assert "ptc_enforced" in [each.check for each in debrief.verdict.findings]
    playback = playback_of(debrief.recording)
    assert playback.approach(24, 9999) and playback.view().application == "PTC, stop signal E10"
    assert "alter" not in (verify(debrief.recording).difference or "")

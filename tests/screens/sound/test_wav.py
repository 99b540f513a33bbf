"""Finds each sound in a run's WAV file by its spectrum, and holds it against the trace."""

import csv
import wave
from pathlib import Path

import numpy as np
import pytest

from screens.sound.mixer import Mixer
from screens.sound.voices import RATE_HZ, voices
from screens.sound.world_causes import Slack

HOP_S, WINDOW_S = 0.01, 0.06
# A band that each has to itself, or nearly, and the amplitude from which it counts as sounding.
BANDS = {
    "horn": (485, 505, 0.008),
    "bell": (675, 690, 0.002),
    "exhaust": (4000, 6000, 0.004),
    "vent": (7500, 9500, 0.003),
    "alerter": (2890, 2910, 0.02),
    "ptc_warning": (1680, 1970, 0.03),
    "ptc_prompt": (1090, 1110, 0.012),
    "slack": (160, 220, 0.004),
    "coupling": (555, 571, 0.003),
}
HEAD = 'format = 1\nterritory = "test-track"\nengineer = "none"\n'
RUNS = {
    "handles": """consist = "local"
duration_s = 60
start = { milepost = 2.0, speed_mph = 30, ptc = "cut_out" }
step = [
  { at_s = 2, press = ["long_blast", "short_blast"] },
  { at_s = 10.3, set = { bell = true } }, { at_s = 13.9, set = { bell = false } },
  { at_s = 16, set = { automatic = 10, bail = true } },
  { at_s = 18, set = { horn = true } }, { at_s = 18.5, set = { horn = false } },
  { at_s = 50, set = { automatic = "emergency" } },
]""",
    "asleep": """consist = "light-engine"
duration_s = 75
start = { milepost = 2.0, speed_mph = 45, ptc = "cut_out", set = { throttle = 1 } }
step = [{ at_s = 71, press = "alerter" }]""",
    "speeding": """consist = "light-engine"
duration_s = 50
start = { milepost = 2.0, speed_mph = 45, set = { throttle = 8 } }""",
    "prompted": """consist = "light-engine"
duration_s = 20
start = { milepost = 2.0, speed_mph = 20 }
step = [{ at_s = 5, bulletin = { id = "B1", kind = "work_zone", from_mp = 3.0, to_mp = 3.5 } }]""",
    "rough": """consist = "grain"
duration_s = 60
start = { milepost = 2.0, speed_mph = 12, ptc = "cut_out", set = { throttle = 3 } }
step = [
  { at_s = 5, set = { throttle = 0, independent = 1 } },
  { at_s = 25, set = { throttle = 8, independent = 0 } },
]""",
    "joint": """consist = "light-engine"
duration_s = 20
start = { milepost = 5.0, speed_mph = 2, ptc = "cut_out" }
cut = [{ id = "C1", consist = "five-cars", milepost = 5.005, hand_brakes = 2 }]""",
}
BY_THE_STEPS = {"horn": [(2, 5), (6, 7), (18, 18.5)], "bell": [(10.3, 13.9)]}


def levels(samples, low_hz, high_hz):
    """The band's amplitude in windows centred a hop apart, from time zero."""
    size = round(WINDOW_S * RATE_HZ)
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(samples, size // 2, "edge"), size)
    shape, hz = np.hanning(size), np.fft.rfftfreq(size, 1 / RATE_HZ)
    spectra = np.abs(np.fft.rfft(windows[:: round(HOP_S * RATE_HZ)] * shape)) * 2 / shape.sum()
    return np.sqrt((spectra[:, (low_hz <= hz) & (hz <= high_hz)] ** 2).sum(axis=1))


def spells(on, step_s, bridged_s=0.0):
    edges = np.flatnonzero(np.diff(np.r_[0, np.asarray(on, int), 0])) * step_s
    found = []
    for began_s, ended_s in edges.reshape(-1, 2):
        if found and began_s - found[-1][1] <= bridged_s:
            began_s = found.pop()[0]
        found.append((began_s, ended_s))
    return found


def heard(samples, name):
    *band, least = BANDS[name]
    on = levels(samples, *band) > least
    if name != "vent":  # which is in every band
        on &= levels(samples, *BANDS["vent"][:2]) < BANDS["vent"][2] / 3
    return spells(on, HOP_S, {"bell": 0.2, "slack": 0.5}.get(name, 0.0))


def causes(rows, name):
    def column(title):
        return np.array([float(row[title]) for row in rows])

    def words(title):
        return np.array([row[title] for row in rows])

    vent = (column("emergency") == 1) & (column("bp_psi") > 2)
    if name in BY_THE_STEPS:
        return BY_THE_STEPS[name]
    if name == "alerter":  # half of each second for ten, and then steady
        ((began_s, ended_s),) = spells(words("alerter") == "warning", 0.05)
        return [*((began_s + n, began_s + n + 0.5) for n in range(10)), (began_s + 10, ended_s)]
    if name == "ptc_prompt":
        return [(each, each + 0.4) for each, _ in spells(words("ptc_prompt") != "", 0.05)]
    if name == "coupling":
        return spells(np.diff(column("coupling_mph"), prepend=0) != 0, 0.05)
    if name == "slack":
        forces = np.array([column("max_draft_klb"), column("max_buff_klb")])
        earlier = np.minimum(*(np.pad(forces, ((0, 0), (n, 0)), "edge")[:, :-n] for n in (1, 2)))
        return spells((forces - earlier >= 15).any(axis=0), 0.05, 0.9)
    on = {
        "exhaust": (column("exhausting") == 1) & ~vent,
        "vent": vent,
        "ptc_warning": (words("ptc_banner") != "") & (column("speed_mph") > 0.1),
    }
    return spells(on[name], 0.05)


@pytest.mark.long
@pytest.mark.parametrize(
    "run, names",
    [
        ("handles", ["horn", "bell", "exhaust", "vent"]),
        ("asleep", ["alerter"]),
        ("speeding", ["ptc_warning"]),
        ("prompted", ["ptc_prompt"]),
        ("rough", ["slack"]),
        ("joint", ["coupling"]),
    ],
)
def test_each_sound_is_within_a_tenth_of_a_second_of_its_cause(headend, write, run, names):
    scenario = write("run.toml", HEAD + RUNS[run])
    trace, sound = scenario.with_suffix(".csv"), scenario.with_suffix(".wav")
    result = headend("run", scenario, "--sound", sound, "--trace", trace, "--trace-every", 0.05)
    assert result.returncode == 0, result.stderr
    rows = list(csv.DictReader(trace.read_text().splitlines()))
    with wave.open(str(sound)) as file:
        assert file.getnframes() / file.getframerate() == float(rows[-1]["t_s"])
        samples = np.frombuffer(file.readframes(file.getnframes()), "<i2") / 32767
    for name in names:
        found, due = heard(samples, name), causes(rows, name)
        assert len(found) == len(due) > 0, (name, found, due)
        rings_on = name in ("slack", "coupling")
        errors_s = np.abs(np.subtract(found, due))[:, : 1 if rings_on else 2]
        print(f"{name}: {errors_s.size} edges, the worst {errors_s.max():.2f} s out")
        assert errors_s.max() <= 0.1, (name, found, due)


def test_everything_at_once_does_not_clip():
    peaks = {name: np.abs(each.loop).max() for name, each in voices().items()}
    others = sum(peak for name, peak in peaks.items() if not name.startswith("engine"))
    assert others + 2 * peaks["engine_8"] < 1


@pytest.mark.parametrize(
    "name", ["horn", "bell", "slack", "coupling", "ptc_prompt", "alerter", "engine_8"]
)
def test_a_tone_begins_loops_and_ends_without_a_click(name):
    mixer = Mixer()
    parts = ({}, 2000), ({name: 1.0}, 30_011), ({name: 0.3}, 999), ({}, RATE_HZ)
    samples = np.concatenate([mixer.mix(*each) for each in parts])
    assert samples.any() and not samples[-100:].any()
    assert levels(samples, 6000, 12_000).max() < 2e-5  # a click is in every band


def test_slack_is_as_loud_as_its_force_and_a_steady_pull_is_silent():
    def loudest(forces_klb):
        slack = Slack()
        return max(slack.hear(n / 20, 0.0, each) for n, each in enumerate(forces_klb))

    assert loudest(range(0, 300, 5)) == 0
    assert (loudest([0, 50]), loudest([0, 200]), loudest([0, 900])) == (0.2, 0.8, 1.0)


@pytest.mark.long
@pytest.mark.parametrize(
    "path, duration_s, words",
    [
        ("nowhere/out.wav", 5, "cannot be written"),
        ("run.toml", 5, "End its name with .wav"),
        ("out.wav", 90_000, "24 hours"),
        ("/dev/full", 5, "No space left"),
    ],
)
def test_a_file_that_cannot_be_written_gets_one_message(headend, write, path, duration_s, words):
    if path.startswith("/") and not Path(path).exists():
        pytest.skip("this system has no full device")
    text = f'{HEAD}consist = "local"\nduration_s = {duration_s}\nstart = {{ milepost = 2.0 }}'
    result = headend("run", scenario := write("run.toml", text), "--sound", path)
    assert result.returncode == 2 and words in result.stderr and scenario.read_text() == text
    assert len(result.stderr.splitlines()) == 1

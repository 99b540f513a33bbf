"""Side force, derails and the ends of tracks. Every line and train here is invented."""

import math
from random import Random

import numpy as np
import pytest
import tomli_w

from hal.files.bad_input import BadInput
from hil.bench.rig import Rig
from hil.examiner.live import LiveExaminer
from hil.files.consists.consist import Consist, Vehicle
from hil.files.scenario.loading import scenario_from
from hil.recording.debrief import debrief_of
from hil.recording.recorder import Recorder
from hil.rulebook.makeup import Makeup
from hil.rulebook.restrictions import restrictions_of
from hil.run.run import virtual_run
from hil.run.snapshot import Snapshot
from hil.train.side_force import Geometry
from onboard.track.territory import Territory
from screens.cab.window.sill import sill

LINE = {"format": 1, "name": "Invented", "from_mp": 0, "to_mp": 20}
FLATS, LOADS = "flat,5,32,94\n", "hopper,50,143,53\n"
SPUR = {
    "track": [
        {"id": "main", "from_mp": 0, "to_mp": 20},
        {"id": "spur", "kind": "industry", "from_mp": 5.02, "to_mp": 5.4},
    ],
    "switch": [{"id": "A", "mp": 5.02, "track": "main", "facing": "increasing", "reverse": "spur", "mph": 15}],
}  # fmt: skip
INTO_THE_SPUR = {"switch": {"id": "A", "position": "reverse"}}
DERAIL = {"id": "D", "mp": 5.2, "track": "main", "facing": "increasing"}


def curve(percent, from_mp=5.02, to_mp=5.3, degrees=12):
    return {
        "curve": [{"from_mp": from_mp, "to_mp": to_mp, "degrees": degrees}],
        "grade": [{"from_mp": 0, "to_mp": 20, "percent": percent}],
    }


@pytest.fixture
def scenario_on(tmp_path):
    def scenario(line, *steps, cars="", units=2, seconds=60, engineer=None, **start):
        (tmp_path / "line.toml").write_text(tomli_w.dumps(LINE | line))
        (tmp_path / "train.csv").write_text(f"kind,count,tons,length_ft\nac4400,{units},210,73\n{cars}")  # fmt: skip
        keys = {
            "format": 1, "territory": "line.toml", "consist": "train.csv", "duration_s": seconds,
            "start": {"milepost": 5.0, "ptc": "cut_out"} | start,
            "step": [{"at_s": 0} | each for each in steps],
        } | ({"engineer": engineer} if engineer else {})  # fmt: skip
        return scenario_from(keys, tmp_path)

    return scenario


def finished(scenario):
    """The run, its greatest ratio, and the checks that it failed."""
    run, most = virtual_run(scenario, live := LiveExaminer(scenario)), 0.0
    while run.advance(0.5):
        most = max(most, run.row["max_l_over_v"])
    run.close()
    return run, most, {each.check: each for each in live.examiner.findings}


def unmet(run):
    restrictions = restrictions_of(Makeup(run.world.train.consist), "csx", 0)
    return [each.rule for each in restrictions if not each.met]


def shape_of(*cars):
    return Geometry.of(Consist(tuple(Vehicle("flat", *each) for each in cars)))


def test_like_cars_meet_at_half_the_angle_that_each_spans():
    ratios = shape_of(*[(30, 53, 4)] * 3).ratios(np.full(2, 200.0), np.full(2, 10.0))
    assert ratios[1] == pytest.approx(200 * math.sin(math.radians(10 * 0.53 / 2)) / 30)


def test_a_long_car_by_a_short_one_has_the_angle_that_a_drawing_gives():
    """Trucks on a circle, pins on the bodies' lines, and the short car moved until they couple."""
    radius_ft = 18_000 / math.pi / 10
    long_pin = complex(math.sqrt(radius_ft**2 - 33**2), 42)
    turns = np.exp(1j * np.linspace(0.118, 0.14, 100_000))
    bars = complex(math.sqrt(radius_ft**2 - 20**2), -24.1) * turns - long_pin
    bar = bars[abs(abs(bars) - 7.4).argmin()]
    angle = 10 * shape_of((32, 94, 4), (143, 53, 4)).angle_ahead[0]
    assert angle == pytest.approx(np.angle(bar / 1j), rel=0.01)


def test_the_cheap_bound_is_never_below_a_ratio():
    random = Random(1)
    for _ in range(200):
        cars = [(random.uniform(20, 200), random.uniform(20, 320), random.choice((4, 6, 12))) for _ in range(4)]  # fmt: skip
        klb = np.array([random.uniform(-300, 300) for _ in range(3)])
        degrees = np.array([random.uniform(0, 30) for _ in range(3)])
        shape = shape_of(*cars)
        bound = shape.most_per_klb_degree() * abs(klb).max() * degrees.max()
        assert 0 < abs(shape.ratios(klb, degrees)).max() <= bound


def climbing(scenario_on, cars, line=None, seconds=60):
    line = line or curve(1.2)
    return scenario_on(line, cars=cars, seconds=seconds, speed_mph=12, set={"throttle": 8})


def test_long_empties_ahead_of_loads_stringline(scenario_on):
    run, _, found = finished(climbing(scenario_on, FLATS + LOADS))
    assert run.wreck.text.startswith("Derailed by stringlining at MP 5.0")
    assert "car 5 (32 tons, 94 ft)" in run.wreck.text or "car 1 (32 tons, 94 ft)" in run.wreck.text
    assert run.row["max_l_over_v"] >= 0.82 and run.row["t_s"] < 60
    assert not run.cycle() and run.wreck.kind == "derailment"
    assert "CSX 4466" in unmet(run)
    assert (found["derailed_by_side_force"].points, found["derailed_by_side_force"].rule) == (100, "CSX 5501")  # fmt: skip


@pytest.mark.long
def test_the_same_cars_placed_by_csx_4466_go_round(scenario_on):
    run, most, found = finished(climbing(scenario_on, LOADS + FLATS, seconds=330))
    assert not [rule for rule in unmet(run) if rule.startswith(("CSX 446", "CSX 5502"))]
    assert not [each for each in found.values() if each.rule.startswith("CSX 550")]
    assert run.wreck is None and run.row["rear_mp"] > 5.3 and 0.05 < most < 0.4


def test_the_same_pull_on_an_easy_curve_derails_nothing(scenario_on):
    run, most, _ = finished(climbing(scenario_on, FLATS + LOADS, curve(1.2, degrees=4), 45))
    assert run.wreck is None and 0.2 < most < 0.5


@pytest.mark.long
@pytest.mark.parametrize("cars", [FLATS + LOADS, LOADS + FLATS], ids=["ahead", "behind"])
def test_heavy_dynamic_brake_jackknifes_long_empties_only_ahead_of_the_loads(scenario_on, cars):
    scenario = scenario_on(curve(-1.4), cars=cars, seconds=240, speed_mph=18, set={"dynamic": 8})
    run, _, found = finished(scenario)
    if cars.startswith(FLATS):
        assert "jackknifing" in run.wreck.text and "derailed_by_side_force" in found
    else:
        assert run.wreck is None and run.row["rear_mp"] > 5.3


def test_a_hard_shove_jackknifes_them(scenario_on):
    line, handles = curve(-1.2, 4.6, 4.87), {"throttle": 8, "reverser": "reverse"}
    run, _, _ = finished(scenario_on(line, cars=FLATS + LOADS, shoving=True, speed_mph=10, set=handles))  # fmt: skip
    assert "jackknifing" in run.wreck.text and "klb of buff" in run.wreck.text


@pytest.mark.parametrize("steps", [(), (INTO_THE_SPUR,)], ids=["normal", "reverse"])
def test_a_turnout_is_a_curve_when_it_is_reversed(scenario_on, steps):
    line = SPUR | {"grade": curve(1.2)["grade"]}
    scenario = scenario_on(line, *steps, cars=FLATS + LOADS, seconds=50, speed_mph=10, set={"throttle": 8})  # fmt: skip
    run, most, _ = finished(scenario)
    assert "stringlining" in run.wreck.text if steps else (run.wreck, most) == (None, 0)


def test_a_derailment_is_the_same_after_going_back_and_in_a_recording(scenario_on, tmp_path):
    scenario, path = climbing(scenario_on, FLATS + LOADS, curve(1.2) | {"derail": [DERAIL]}), tmp_path / "run.mcap"  # fmt: skip
    run = virtual_run(scenario)
    run.advance(12)
    again = Snapshot(run).thaw()
    recorded = virtual_run(scenario, Recorder(path.open("wb")))
    for each in run, again, recorded:
        each.finish()
        each.close()
    assert run.wreck == again.wreck == recorded.wreck is not None
    assert "derailed_by_side_force" in [each.check for each in debrief_of(path).verdict.findings]


@pytest.mark.parametrize(
    ("keys", "steps", "derails"),
    [
        ({}, (), True),
        ({"on": False}, (), False),
        ({}, ({"derail": {"id": "D", "on": False}},), False),
        ({"on": False}, ({"derail": {"id": "D", "on": True}},), True),
        ({"facing": "decreasing"}, (), False),
        ({"track": "spur"}, (), False),
        ({"track": "spur"}, (INTO_THE_SPUR,), True),
    ],
)
def test_a_derail_derails_what_it_faces_on_its_track_while_it_is_on(scenario_on, keys, steps, derails):  # fmt: skip
    line = SPUR | {"derail": [DERAIL | keys]}
    run, _, found = finished(scenario_on(line, *steps, units=1, seconds=14, speed_mph=65))
    told = [each.text for each in run.events if each.text.startswith("Derail D in sight")]
    assert bool(run.wreck) == ("authority_overrun" in found) == derails
    assert not derails or (told and run.wreck.text.startswith("Derailed by derail D at MP 5.2, at 6"))  # fmt: skip


def test_a_derail_that_is_put_on_under_a_moving_train_takes_the_next_wheel(scenario_on):
    line, step = {"derail": [DERAIL | {"mp": 4.9, "on": False}]}, {"at_s": 3, "derail": {"id": "D", "on": True}}  # fmt: skip
    run, _, _ = finished(scenario_on(line, step, cars=LOADS, speed_mph=10))
    assert run.wreck and 3 < run.row["t_s"] < 9


def test_the_automatic_engineer_sees_a_derail_and_waits_until_it_is_off(scenario_on):
    line = {"derail": [DERAIL], "speed": [{"from_mp": 0, "to_mp": 20, "mph": 15}]}
    off = {"at_s": 100, "derail": {"id": "D", "on": False}}
    run = virtual_run(scenario_on(line, off, seconds=220, engineer="auto", speed_mph=15))
    run.advance(99)
    assert run.row["speed_mph"] == 0 and 5.05 < run.row["head_mp"] < 5.2
    assert "derail on" in sill(run.world.scene(), 80)
    run.finish()
    assert run.wreck is None and run.row["head_mp"] > 5.2


def test_a_derail_is_no_part_of_the_track_data():
    plain, guarded = Territory(**LINE), Territory(**LINE, derail=[DERAIL])
    assert (plain.version, plain.track_data()) == (guarded.version, guarded.track_data())


@pytest.mark.parametrize(
    ("derails", "name", "words"),
    [
        ([DERAIL], "E", "derail"),
        ([DERAIL, DERAIL], "D", "another derail"),
        ([DERAIL | {"track": "spur"}], "D", "no track"),
    ],
)
def test_a_bad_derail_is_refused(scenario_on, derails, name, words):
    with pytest.raises(BadInput, match=words):
        scenario_on({"derail": derails}, {"derail": {"id": name, "on": True}})


def test_the_end_of_a_track_derails_but_the_edge_of_the_territory_does_not(scenario_on):
    run, _, found = finished(scenario_on(SPUR, INTO_THE_SPUR, speed_mph=40))
    assert run.wreck.text.startswith("Derailed off the end of track spur at MP 5.4, at 3")
    assert "authority_overrun" in found and "derailed_by_side_force" not in found
    run, _, found = finished(scenario_on({"to_mp": 5.1}, seconds=15, speed_mph=40))
    assert (run.wreck, run.row["t_s"]) == (None, 15) and "authority_overrun" in found


async def test_a_derailment_ends_a_rig_s_wait_and_fails_its_watch(tmp_path):
    (tmp_path / "line.toml").write_text(tomli_w.dumps(LINE | {"derail": [DERAIL]}))
    rig = Rig(tmp_path, tmp_path / "run.mcap")
    await rig.start(territory="line.toml", milepost=5.18, speed_mph=30, ptc="cut_out")
    await rig.wait(60)
    assert rig["t_s"] < 5
    with pytest.raises(AssertionError, match=r"has ended\. Derailed by derail D"):
        await rig.never("speed_mph == 0", 60)
    await rig.close()

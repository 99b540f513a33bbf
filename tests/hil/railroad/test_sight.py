"""What is seen from the leading end, and how far."""

import math
from random import Random

import pytest
import tomli_w

from firmware_bridge.frames import StandControls
from hal.files.bad_input import BadInput
from hil.bench.rig import Rig
from hil.files.scenario.loading import scenario_from
from hil.railroad.lie import CLEARANCE_FT, EYE_FT, OBJECT_FT
from hil.recording.debrief import debrief_of
from hil.recording.recorder import Recorder
from hil.recording.scenes import Scenes
from hil.run.run import virtual_run
from hil.run.snapshot import Snapshot

FOOT = 1 / 5280
SIDING = {
    "track": [
        {"id": "main", "from_mp": 0, "to_mp": 20},
        {"id": "siding", "kind": "siding", "from_mp": 5.1, "to_mp": 5.6},
    ],
    "switch": [
        {"id": "A", "mp": 5.1, "track": "main", "facing": "increasing", "reverse": "siding"},
        {"id": "B", "mp": 5.6, "track": "main", "facing": "decreasing", "reverse": "siding"},
    ],
}


@pytest.fixture
def run_on(tmp_path):
    """A light engine at milepost 5 of an invented line, which is straight and level unless told."""

    def run(*steps, line=None, observers=(), consist="light-engine", **start):
        territory = {"format": 1, "name": "Invented", "from_mp": 0, "to_mp": 20} | (line or {})
        (tmp_path / "line.toml").write_text(tomli_w.dumps(territory))
        keys = {
            "format": 1, "territory": "line.toml", "consist": consist, "duration_s": 60,
            "start": {"milepost": 5.0, "ptc": "cut_out"} | start,
            "step": [{"at_s": 0} | each for each in steps],
        }  # fmt: skip
        run = virtual_run(scenario_from(keys, tmp_path), *observers)
        run.advance(0.2)
        return run

    return run


def seen(run, kind):
    return [each for each in run.world.scene().things if each.kind == kind]


def told(run, kind):
    return [each.text for each in run.events if each.kind == kind]


@pytest.mark.parametrize(
    ("start", "sight_ft"),
    [
        ({}, 5280),
        ({"visibility_ft": 600}, 600),
        ({"visibility_ft": 9000}, 9000),
        ({"visibility_ft": 1900, "time": "2300"}, 1900),
        ({"time": "0200"}, 800),
        ({"time": "0200", "set": {"headlight": "dim"}}, 300),
        ({"time": "0200", "visibility_ft": 60, "set": {"headlight": "off"}}, 60),
        ({"set": {"headlight": "off"}}, 5280),
        ({"time": "0200", "shoving": True, "consist": "local"}, 300),
    ],
)
def test_sight_on_straight_and_level_track(run_on, start, sight_ft):
    run = run_on(**start)
    assert run.row["sight_ft"] == run.world.scene().sight_ft == sight_ft


@pytest.mark.parametrize(("degrees", "direction"), [(2, "increasing"), (8, "decreasing")])
def test_in_a_curve_the_line_of_sight_is_the_longest_chord_within_the_clearance(
    run_on, degrees, direction
):
    curve = {"from_mp": 4, "to_mp": 6, "degrees": degrees, "hand": "left"}
    scene = run_on(line={"curve": [curve]}, direction=direction).world.scene()
    radius_ft = 18_000 / math.pi / degrees
    chord_ft = 2 * radius_ft * math.acos(1 - CLEARANCE_FT / radius_ft)
    assert scene.sight_ft == pytest.approx(chord_ft, rel=0.01)
    ahead_ft, right_ft, _ = scene.rails[0].points[-1]
    left_ft = radius_ft * (1 - math.cos(ahead_ft / radius_ft))
    assert right_ft == pytest.approx(-scene.sign * left_ft, rel=0.01)


def test_a_crest_hides_what_is_over_it(run_on):
    crest_mp = 5 + 2000 * FOOT
    grades = [
        {"from_mp": 0, "to_mp": crest_mp, "percent": 1},
        {"from_mp": crest_mp, "to_mp": 20, "percent": -1},
    ]
    beyond_ft = OBJECT_FT / (0.02 - EYE_FT / 2000)
    sight_ft = run_on(line={"grade": grades}).row["sight_ft"]
    assert sight_ft == pytest.approx(2000 + beyond_ft, rel=0.02)


def test_a_tunnel_is_dark_by_day(run_on):
    line = {"limit": [{"kind": "tunnel", "from_mp": 5.25, "to_mp": 7}]}
    outside, inside = (
        run_on(line=line),
        run_on({"set": {"headlight": "dim"}}, line=line, milepost=6),
    )
    assert (outside.row["sight_ft"], seen(outside, "portal")[0].shows) == (1320, "in")
    assert (inside.row["sight_ft"], inside.world.scene().in_tunnel) == (300, True)


def test_a_lamp_outshines_the_headlight_but_not_the_fog(run_on):
    line = {"signal": [{"id": "S", "mp": 5.5, "direction": "increasing"}]}
    steps = [
        {"flag": {"id": "F", "mp": 5.4}},
        {"at_s": 2, "signal": {"id": "S", "aspect": "approach"}},
        {"at_s": 4, "visibility_ft": 2000},
        {"at_s": 6, "visibility_ft": "clear"},
    ]
    run = run_on(*steps, line=line, time="2300")
    assert (run.row["next_signal"], seen(run, "flag")) == ("clear", [])
    run.advance(5)
    assert (run.row["next_signal"], run.row["sight_ft"], seen(run, "signal")) == ("", 2000, [])
    run.advance(2)
    assert seen(run, "signal")[0].lamps[0].colour == "yellow"
    assert told(run, "signal_in_sight") == ["S shows clear", "S shows approach"]


def test_boards_and_posts_stand_where_they_should(run_on):
    line = {
        "speed": [
            {"from_mp": 0, "to_mp": 20, "mph": 60},
            {"from_mp": 5.2, "to_mp": 5.3, "mph": 40},
            {"from_mp": 7.5, "to_mp": 8, "mph": 25},
            {"from_mp": 5.6, "to_mp": 5.7, "mph": 10, "trains": ["passenger"]},
        ],
        "crossing": [{"id": "X", "mp": 6.1}, {"id": "Q", "mp": 5.9, "quiet": True}],
    }
    run = run_on(line=line)
    boards = [(each.mp, each.shows) for each in seen(run, "speed_board")]
    assert boards == [(5.2, "40"), (5.3, "60"), (5.5, "25 AHEAD")]
    assert [each.mp for each in seen(run, "whistle_post")] == [5.85]


def test_our_rails_go_as_the_switch_lies(run_on):
    train = {"train": {"id": "T", "milepost": 5.5, "length_ft": 500}}
    lined = {"at_s": 1, "switch": {"id": "A", "position": "reverse"}}
    trailing = {"at_s": 1, "switch": {"id": "B", "position": "normal"}}
    run = run_on(train, lined, trailing, line=SIDING)
    ours, siding = run.world.scene().rails
    assert {each.right_ft for each in ours.points} == {0}
    assert (siding.points[0].right_ft, max(each.right_ft for each in siding.points)) == (0, 15)
    assert seen(run, "train")[0].ours
    run.advance(2)
    assert max(each.right_ft for each in run.world.scene().rails[0].points) == 15
    assert not seen(run, "train")[0].ours
    assert told(run, "obstruction_in_sight") == [
        "Train T in sight at 2140 ft",
        "Switch B lined against us in sight at 3168 ft",
    ]


def test_a_slow_order_sets_out_its_flags_and_a_void_takes_one_down(run_on):
    steps = [
        {"bulletin": {"id": "B", "from_mp": 7.1, "to_mp": 7.3, "mph": 10}},
        {"bulletin": {"id": "C", "from_mp": 3, "to_mp": 5.15, "mph": 50}},
        {"flag": {"id": "F1", "mp": 5.2}},
        {"flag": {"id": "F2", "mp": 5.21, "track": "siding"}},
        {"flag": {"id": "F3", "mp": 5.22}},
        {"at_s": 1, "void": "F3"},
    ]
    run = run_on(*steps, line=SIDING, speed_mph=40)
    run.advance(30)
    assert told(run, "flag_passed") == [
        "Passed yellow flag B-yellow",
        "Passed green flag C-green",
        "Passed red flag F1",
    ]


@pytest.mark.parametrize("mp", [5.3, 5.31, 5.32, 5.33])
def test_no_train_is_passed_through(run_on, mp):
    train = {"id": "T", "milepost": mp, "direction": "decreasing", "speed_mph": 150}
    run = run_on({"train": train | {"length_ft": 50}}, speed_mph=60)
    run.finish()
    assert run.wreck.text.startswith("Struck another train, T, at 59.")
    assert run.row["t_s"] == pytest.approx((mp - 5) * 3600 / 210, abs=0.08)
    assert not run.cycle()


def test_a_shove_is_seen_from_the_rear_and_strikes_with_it(run_on):
    train = {"id": "T", "milepost": 4.5}
    run = run_on({"train": train}, consist="local", shoving=True, speed_mph=30)
    scene = run.world.scene()
    assert (scene.sign, scene.head_mp) == (-1, run.world.train.rear_mp)
    run.finish()
    assert run.wreck.kind == "collision" and run.row["rear_mp"] == pytest.approx(4.5, abs=3 * FOOT)


async def test_a_collision_ends_a_rig_s_wait_and_fails_its_watch(tmp_path):
    rig = Rig(tmp_path, tmp_path / "run.mcap")
    await rig.start(milepost=2.0, speed_mph=30, ptc="cut_out")
    rig.do(train={"id": "T", "milepost": 2.1, "length_ft": 400})
    await rig.wait(60)
    assert rig["t_s"] < 5
    for watch in rig.until, rig.never:
        with pytest.raises(AssertionError, match=r"has ended\. Struck another train, T, at"):
            await watch("speed_mph == 0", 60)
    await rig.close()


@pytest.mark.parametrize(
    "step",
    [{"visibility_ft": 0}, {"visibility_ft": "fog"}, {"flag": {"id": "F", "mp": 21}}],
)
def test_a_bad_step_is_refused(run_on, step):
    with pytest.raises(BadInput, match=r"visibility_ft cannot be|no track at milepost 21"):
        run_on(step)


def test_a_stand_with_no_headlight_switch_reads_as_bright(run_on):
    assert StandControls(headlight="bright").pack() == 0
    run = run_on(time="2300")
    run.world.stand.set(headlight=StandControls.unpack(3 << 50).headlight)
    run.advance(1)
    assert (run.row["headlight"], run.row["sight_ft"]) == ("bright", 800)


def test_the_headlight_does_not_reset_the_alerter(run_on):
    steps = [{"at_s": n, "set": {"headlight": ("dim", "off")[n % 2]}} for n in range(50)]
    run = run_on(*steps, speed_mph=65)
    run.advance(50)
    assert told(run, "alerter")


@pytest.mark.parametrize(
    "seed", [*range(4), *(pytest.param(n, marks=pytest.mark.long) for n in range(4, 80))]
)
def test_nothing_beyond_sight_is_in_the_scene(seed):
    draw = Random(seed)
    territory, low_mp, high_mp = draw.choice([("tulsa", 410, 436), ("mountain", 206, 268)])
    mp, visibility_ft = draw.uniform(low_mp, high_mp), draw.choice([None, draw.uniform(50, 7000)])
    start = {
        "milepost": mp, "direction": draw.choice(["increasing", "decreasing"]), "ptc": "cut_out",
        "speed_mph": 40, "time": draw.choice(["1200", "2300"]), "shoving": draw.random() < 0.2,
        "visibility_ft": visibility_ft, "set": {"headlight": draw.choice(["bright", "dim", "off"])},
    }  # fmt: skip
    steps = [{"flag": {"id": f"F{n}", "mp": mp + draw.uniform(-1, 1)}} for n in range(9)]
    steps += [{"train": {"id": "T", "milepost": mp + draw.uniform(-1, 1), "length_ft": 900}}]
    keys = {"format": 1, "territory": territory, "consist": "light-engine", "duration_s": 60}
    scenario = scenario_from(keys | {"start": start, "step": [{"at_s": 0} | e for e in steps]})
    run = virtual_run(scenario)
    while run.advance(2):
        scene = run.world.scene()
        assert scene.sight_ft <= scene.lamps_ft <= (visibility_ft or 5280)
        assert scene.sight_ft <= scene.visibility_ft
        for thing in scene.things:
            reach_ft = scene.lamps_ft if thing.lamps else scene.sight_ft
            assert 0 <= thing.at.ahead_ft <= thing.at.ahead_ft + thing.length_ft <= reach_ft + 1e-6
        points = [point for rails in scene.rails for point in rails.points]
        assert max(each.ahead_ft for each in points) <= scene.sight_ft
        assert scene.rails[0].ours and scene.rails[0].points[0] == pytest.approx((0, 0, 0))


def test_a_thawed_run_sees_the_same(run_on):
    run = run_on({"flag": {"id": "F", "mp": 5.3}}, line=SIDING, speed_mph=30)
    thawed = Snapshot(run).thaw()
    assert run.advance(3) and thawed.advance(3)
    assert thawed.world.scene() == run.world.scene()


def test_a_replay_shows_the_same_window(run_on, tmp_path):
    train = {"id": "T", "milepost": 5.5, "track": "siding", "speed_mph": 3, "length_ft": 500}
    steps = [
        {"train": train},
        {"at_s": 3, "flag": {"id": "F", "mp": 5.3}},
        {"at_s": 8, "visibility_ft": 700},
        {"at_s": 12, "signal": {"id": "S", "aspect": "stop"}},
    ]
    line = SIDING | {"signal": [{"id": "S", "mp": 5.25, "direction": "increasing"}]}
    recorder = Recorder((tmp_path / "run.mcap").open("wb"))
    run, live = run_on(*steps, line=line, observers=[recorder], speed_mph=30), {}
    for _ in range(8):
        run.advance(2.2)
        live[run.world.now_s] = run.world.scene()
    run.advance(1)
    run.close()
    scenes = Scenes(debrief_of(tmp_path / "run.mcap"))
    for t_s, scene in reversed(live.items()):
        replayed = scenes.at(t_s)
        assert replayed.sight_ft == scene.sight_ft
        for again, thing in zip(replayed.things, scene.things, strict=True):
            assert (again.id, again.shows, again.ours) == (thing.id, thing.shows, thing.ours)
            assert again.at == pytest.approx(thing.at, abs=0.5)

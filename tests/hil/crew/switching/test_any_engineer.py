"""Drawn layouts, work and engineers. All are invented."""

from random import Random

import pytest

from hil.crew.ground.site import WALKING_FPS
from hil.files.scenario.jobs import SWITCHING
from hil.switching.acts import BETWEEN_THE_EQUIPMENT, CUT_LEFT, left_told
from tests.switching_crew import HELD, Switching

LAPSES = "deaf", "wrong_way", "overshoot", "dump", "cancel", "radio", "fidget"
LONGEST_SILENCE_S = 700  # a knuckle takes ten minutes, and he says so
LONGEST_S = 6000


def drawn_line(random, sign):
    """As seen by a train at 0 that faces up it, and then mirrored if it does not."""
    trails, faces = ("decreasing", "increasing")[::sign]

    def stretch(one, other):
        return "from_mp = {}, to_mp = {}".format(*sorted((5 + sign * one, 5 + sign * other)))

    def switch(name, at, facing, track, to):
        kind = random.choice(["hand", "hand", "power", "spring", "electric_lock"])
        place = f'id = "{name}", mp = {5 + sign * at}, track = "{track}", facing = "{facing}"'
        return f'{{ {place}, reverse = "{to}", kind = "{kind}" }}'

    at = random.choice([-0.15, 0.05, 0.1, 0.3])
    tracks = [f'{{ id = "main", {stretch(-2, 2)} }}']
    tracks += [f'{{ id = "spur", {stretch(at - 0.5, at)}, kind = "industry" }}']
    switches, derails, signals = [switch("S", at, trails, "main", "spur")], [], []
    match random.choice(["stub", "through", "ladder"]):
        case "through":
            switches += [switch("W", at - 0.5, faces, "main", "spur")]
        case "ladder":
            tracks += [f'{{ id = "stub", {stretch(at - 0.6, at - 0.3)}, kind = "yard" }}']
            switches += [switch("T", at - 0.3, trails, "spur", "stub")]
    if random.random() < 0.5:
        derails += [f'{{ id = "D", mp = {5 + sign * (at - 0.06)}, track = "spur", facing = "{faces}" }}']  # fmt: skip
    if random.random() < 0.4:
        signals += [f'{{ id = "B", mp = {5 + sign * (at + 0.005)}, direction = "{trails}" }}']
    grade = random.choice([0, 0, 0.4, -0.4, 1.0, -1.0])
    lists = {"track": tracks, "switch": switches, "derail": derails, "signal": signals}
    text = 'format = 1\nname = "Drawn"\nfrom_mp = 3.0\nto_mp = 7.0\n'
    text += f"grade = [{{ {stretch(-2, 2)}, percent = {grade} }}]\n"
    text += "".join(f"{key} = [{', '.join(each)}]\n" for key, each in lists.items())
    return text, at, "stub" if len(tracks) > 2 and random.random() < 0.5 else "spur"


def drawn_run(folder, random):
    sign = random.choice([1, -1])
    text, at, track = drawn_line(random, sign)
    (folder / "line.toml").write_text(text)
    (folder / "cars.csv").write_text("kind,count,tons,length_ft\nhopper,3,40,50\n")
    first, deep_mp = random.randint(1, 6), 5 + sign * (at - (0.45 if track == "stub" else 0.2))
    job, work = random.choice(
        [
            ("set_out", {"set_out": [first, random.randint(first, 6)], "track": track}),
            ("pick_up", {"pick_up": "C1", "cars": random.randint(1, 3)}),
            ("shove", {"shove_to_mp": deep_mp, "track": track}),
            ("double", {"double_to_mp": 5 + sign * at, "track": track}),
        ]
    )
    cut = {"id": "C1", "consist": "cars.csv", "milepost": deep_mp, "track": track, "hand_brakes": 3}
    cuts = [cut | {"charged": random.random() < 0.5}] * (job == "pick_up")
    start = {"direction": "increasing" if sign > 0 else "decreasing"}
    start |= {"set": {"independent": 1, "automatic": 15}}
    return Switching(folder, 5.0, work, territory="line.toml", cut=cuts, start=start), job


def lapse(crew, random, second):
    """A few seconds of something that he was not asked for."""
    kind, controls = random.choice(LAPSES), crew.world.stand.controls
    if kind == "cancel":
        crew.do(ask="cancel")
    elif kind == "radio":
        crew.do(fault={"kind": "ground_radio_silent"})
    elif kind == "dump":
        crew.set(automatic="emergency", **HELD)
    elif kind == "fidget":
        crew.set(reverser=random.choice(["forward", "reverse"]), throttle=0)
    elif kind != "deaf" and crew.world.ground_crew.switcher.conductor.fastest_mph < 2:
        against = (controls.reverser == "forward") == (kind == "wrong_way")
        crew.set(reverser="reverse" if against else "forward", throttle=1, independent=0)
    else:
        crew.set(**HELD)
    for _ in range({"dump": 70, "radio": 40, "deaf": 50}.get(kind, random.randint(1, 6))):
        if kind == "radio":
            crew.obey()
        second()
    crew.set(**HELD)
    if kind == "radio":
        crew.do(clear="ground_radio_silent")
    elif kind == "dump":
        crew.set(automatic="release")


def try_one(folder, seed):
    random = Random(seed)
    crew, job = drawn_run(folder, random)
    world, lapses = crew.world, random.choice([0, 3, 8])
    conductor, started_with = world.ground_crew.switcher.conductor, len(world.train.origins)

    def second():
        was_mp, was_on_foot, seen = conductor.mp, conductor.on_foot, len(crew.run.events)
        crew.run.advance(1)
        fps = WALKING_FPS + (0 if was_on_foot else 20) + 1
        assert conductor.away_ft(was_mp) <= fps
        if any(each.kind in BETWEEN_THE_EQUIPMENT for each in crew.run.events[seen:]):
            assert conductor.fastest_mph < 1
        spoke_s = world.radio.last_said_s
        assert not crew.job or world.now_s - spoke_s < LONGEST_SILENCE_S

    while not crew.texts("work_done", "not_done") and not crew.run.over and world.now_s < LONGEST_S:
        crew.set(**HELD)
        second()
        if conductor.fastest_mph < 0.1:
            crew.do(ask=job)
        while crew.job in SWITCHING and not crew.run.over and world.now_s < LONGEST_S:
            crew.obey()
            second()
            if lapses and random.random() < 0.005:
                lapses -= 1
                lapse(crew, random, second)
        second()
    return crew, job, started_with


def check(crew, job, started_with):
    world = crew.world
    assert crew.texts("collision", "derailment", "switch_run_through", "coupling_damage") == []
    if refusals := crew.texts("not_done"):
        assert job == "double" and "no track ahead" in refusals[0]  # the switch is behind
        return
    assert len(crew.texts("work_done")) == 1
    assert not any(left_told(each).bottled for each in crew.texts(CUT_LEFT))
    assert all(each.train.hand_brakes for each in world.yard.cuts.values())
    assert world.train.pipework.has_device
    assert not world.train.pipework.parted_hoses and not world.train.hand_brakes
    if job != "shove":
        switches = world.railroad.database.territory.switch
        assert all(world.railroad.position(e) == "normal" for e in switches if e.kind != "power")
        assert all(world.railroad.derails.on.values())
        assert {leg.track for leg in world.railroad.footprint.legs} == {"main"}
    gained = len(world.train.origins) - started_with
    assert (gained > 0, gained < 0) == (job == "pick_up", job == "set_out")


@pytest.mark.long
@pytest.mark.parametrize("seed", range(2, 7))
def test_the_work_gets_done_safely_whatever_the_engineer_does_meanwhile(tmp_path, seed):
    check(*try_one(tmp_path, seed))

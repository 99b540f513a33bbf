import re

import pytest

from firmware_bridge.frames import StandControls, StandSwitches
from hal.files.bad_input import BadInput
from hil.files.library import built_ins, starters
from hil.files.scenario.loading import load_scenario, scenario_from
from hil.run import hands
from hil.run.run import virtual_run
from hil.standins.control_stand import ControlStand
from hil.training.lesson_warnings import warnings_about
from screens.cab import app, stand_moves

IN_THE_SWITCHES = {"fence": "Remotes independent", "remote_throttle": "Remote throttle"}
LESSONS = {**built_ins("lessons"), "starter": starters()["lesson"]}
BASE = {"format": 1, "territory": "school", "consist": "local", "duration_s": 200, "lesson": {}}


def lesson(*steps, **keys):
    return scenario_from(BASE | {"start": {"milepost": 1.0}, "step": list(steps)} | keys)


def after(run, seconds, **settings):
    run.world.stand.set(**settings)
    run.advance(seconds)
    return run.script.advice


def notch(number, **keys):
    told = {"say": f"Notch {number}", "set": {"throttle": number}, "done": f"throttle >= {number}"}
    return told | keys


def test_a_prompt_waits_for_the_trainee_goes_when_obeyed_and_times_the_next_from_then():
    run = virtual_run(lesson(notch(1, at_s=0), notch(2, after_s=3)), hands_off=True)
    assert after(run, 8) == "Notch 1" and run.row["throttle"] == 0
    assert after(run, 2, throttle=1) == ""
    assert after(run, 2) == "Notch 2"


def test_a_prompt_that_the_trainee_is_ahead_of_never_shows():
    run = virtual_run(lesson(*[notch(n, after_s=1) for n in (1, 2, 3)]), hands_off=True)
    run.world.stand.set(throttle=2)
    assert {after(run, 0.1) for _ in range(40)} == {"", "Notch 3"}


def test_a_prompt_comes_again_and_then_gives_way_to_the_one_that_it_covered():
    sand = {"when": "sand == 1", "say": "No sand", "done": "sand == 0", "again": True}
    run = virtual_run(lesson(notch(1, at_s=0), sand), hands_off=True)
    seen = [after(run, 1.5, sand=bool(turn % 2)) for turn in range(4)]
    assert seen == ["Notch 1", "No sand"] * 2


def test_again_needs_a_when_and_a_done():
    with pytest.raises(BadInput, match="without end"):
        lesson(notch(1, at_s=0, again=True))


NO_SAND = {"while": "sand == 1", "say": "No sand", "set": {"sand": False}}


def test_a_standing_prompt_shows_whenever_its_condition_holds():
    run = virtual_run(lesson(notch(1, at_s=0), NO_SAND), hands_off=True)
    seen = [after(run, 1.5, sand=bool(turn % 2)) for turn in range(4)]
    assert seen == ["Notch 1", "No sand"] * 2


def test_a_demonstration_obeys_a_standing_prompt_each_time_unless_it_has_gone():
    brief = {"while": "t_s > 1 and t_s < 2", "say": "Notch 1", "set": {"throttle": 1}}
    run = virtual_run(lesson(NO_SAND, brief))
    for _ in range(2):
        assert after(run, 4, sand=True) == "" and run.row["sand"] == run.row["throttle"] == 0
    assert list(run.script.moved_s) == [0] and len(run.script.hands.made) == 2


def test_while_stands_alone():
    with pytest.raises(BadInput, match="Leave out when, done and again"):
        lesson(NO_SAND | {"done": "sand == 0"})


def test_a_demonstration_reads_a_prompt_first_and_lets_go_of_the_horn():
    run = virtual_run(
        lesson({"at_s": 0, "say": "Horn", "set": {"horn": True}, "done": "horn == 1"})
    )
    seen = [(after(run, 1.5), run.row["horn"]) for _ in range(3)]
    assert seen == [("Horn", 0), ("", 1), ("", 0)] and hands.HELD_S["bail"] == app.HELD_S["bail"]


@pytest.mark.parametrize(
    ("move", "resets"),
    [
        ({"throttle": 1}, True),
        ({"dynamic": 1}, True),
        ({"horn": True}, True),
        ({"bell": True}, True),
        ({"automatic": "minimum"}, False),
        ({"independent": 0.25}, False),
    ],
)
@pytest.mark.long
def test_the_alerter_is_prompted_and_resets_as_lesson_02_says(move, resets):
    run = virtual_run(lesson(start={"milepost": 11.0, "speed_mph": 42}), hands_off=True)
    while run.row["alerter"] != "warning":
        assert run.advance(1)
    assert "alerter" in after(run, 0.5)
    assert (after(run, 1, **move) == "") == resets == (run.row["alerter"] == "counting")


def keys_in(prompt):
    for key, more, times in re.findall(r"\((\S)((?:, \S)*)(?:, (\d+) times)?\)", prompt):
        yield from [key] * int(times) if times else [key, *more.split(", ")[1:]]


def pressed(key, controls):
    return {
        "w": {"throttle": controls.throttle + 1},
        "s": {"throttle": controls.throttle - 1},
        "o": {"dynamic": controls.dynamic + 1},
        "l": {"dynamic": controls.dynamic - 1},
        "d": {"automatic": stand_moves.applied_more(controls, StandSwitches(regulating_psi=90))},
        "a": {"automatic": "release"},
        "u": {"automatic": "suppression"},
        "!": {"automatic": "emergency"},
        "i": {"independent": 1},
        "I": {"independent": controls.independent + 0.25},
        "k": {"independent": 0},
        "n": {"reverser": "neutral"},
        "b": {"bail": True},
        "h": {},
        "H": {},
        "L": {"headlight": {"dim": "off", "off": "bright"}.get(controls.headlight, "dim")},
        "m": {},
        "t": {},
        "T": {},
        "y": {},
    }[key]


@pytest.mark.parametrize("name", LESSONS)
def test_the_keys_that_a_prompt_names_make_the_demonstration_s_move(name):
    file = load_scenario(LESSONS[name]).file
    by_keys, by_steps = (ControlStand.__new__(ControlStand) for _ in range(2))
    for stand in by_keys, by_steps:
        stand.controls, stand.switches = StandControls(), StandSwitches()
        stand.outside = frozenset()
        stand.set(automatic="release", independent=0 if file.start.speed_mph else 1)
        stand.set(**file.start.set.given)
    for step in (each for each in file.step if each.has_moves and not each.while_):
        for stand in by_keys, by_steps:
            stand.set(bail=False, horn=False)
        for key in keys_in(step.say):
            by_keys.set(**pressed(key, by_keys.controls))
        by_steps.set(**(given := step.set.given if step.set else {}))
        for name in given.keys() & IN_THE_SWITCHES.keys():
            assert "(m)" in step.say and IN_THE_SWITCHES[name] in step.say
            by_keys.set(**{name: given[name]})
        for stand in by_keys, by_steps:
            if stand.controls.automatic != "service_zone":
                stand.controls.reduction_psi = 0
        assert by_keys.controls == by_steps.controls, step.say
        assert step.done and (not step.ask or "(t)" in step.say)
    assert warnings_about(file) == []


def key_for(control, value, condition):
    return {
        "throttle": "s" if not value or f"throttle > {value}" in condition else "w",
        "reverser": str(value)[0],
        "independent": {0: "k", 0.25: "I", 1: "i"}.get(value),
        "automatic": "a" if value == "release" else "d",
    }[control]


@pytest.mark.parametrize("name", LESSONS)
def test_a_standing_prompt_names_the_key_of_each_of_its_moves(name):
    """It may find the handles anywhere, so it says where to put them, and not how many presses."""
    for step in (each for each in load_scenario(LESSONS[name]).file.step if each.while_):
        given = step.set.given if step.set else {}
        keys = {key_for(*each, step.while_) for each in given.items()}
        assert set(keys_in(step.say)) == keys | ({"t"} if step.ask else set()), step.say
        assert all(label in step.say for label in step.press)


def test_a_rule_that_no_check_examines_and_a_move_with_no_prompt_are_warned_of():
    teaches = {"teaches": ["CSX 5504", "CSX 9999", "CP job aid 4.1"]}
    file = lesson({"at_s": 0, "set": {"throttle": 1}}, lesson=teaches).file
    unknown, of_another_profile, silent = warnings_about(file)
    assert "CSX 9999" in unknown and "CP job aid 4.1" in of_another_profile
    assert silent.startswith("step 1: no prompt")

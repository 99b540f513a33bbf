"""Two long, a short and a long: as it is judged, and as the keys and the automatic engineer give it."""

from itertools import groupby

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hal.memory import MemoryWiring
from hil.examiner.live import LiveExaminer
from hil.examiner.verdict import verdict_of
from hil.files.scenario.loading import load_scenario, scenario_from
from hil.run.horn_keys import BLASTS_S, HornKeys
from hil.run.run import virtual_run
from hil.standins.control_stand import ControlStand
from tests.hil.examiner.test_examiner import STAND, examined, mph

WHOLE = ["long_blast", "long_blast", "short_blast", "long_blast"]
OFF, ON = {"horn": 0, "horn_lever": 0}, {"horn": 1, "horn_lever": 1}


def horn_findings(blasts_s, began_s=18, speed=30, standing=False):
    """The blasts are a second apart, and begin so long before the road at MP 12.1."""
    start = {"head_mp": 12.1 - speed * (began_s + (0 if standing else 20)) / 3600 + 1e-4}
    phases = [(20, start | OFF | mph(speed) | (STAND if standing else {}))]
    for each in blasts_s:
        phases += [(each, ON | mph(speed)), (1, OFF)]
    return [each for each in examined([*phases, (40, {})]) if "horn" in each.check]


@pytest.mark.parametrize(
    "blasts_s, right",
    [
        ((3, 3, 1, 10), True),
        ((4, 4, 3, 5), True),
        ((4, 4, 3.5, 5), False),  # the third is not short
        ((1.5, 1.5, 1, 12), True),
        ((1, 1, 0.5, 12), False),  # the first two are not long
        ((5, 5, 1, 1.5), True),
        ((5, 5, 1, 1), False),  # nor is the last
        ((6, 6, 2, 9), True),  # the last has only just begun
        ((2, 2, 1, 2, 2, 2, 1), True),  # repeated
        ((3, 3, 1, 3, 3, 3), True),  # prolonged
        ((20,), False),
        ((3, 3, 3, 8), False),
        ((3, 1, 3, 10), False),
        ((1, 1, 3, 12), False),
        ((7, 7, 1), False),
        ((1,) * 9, False),
    ],
)
def test_a_wrong_pattern_is_one_minor_finding(blasts_s, right):
    found = [(each.check, each.points) for each in horn_findings(blasts_s)]
    assert found == ([] if right else [("horn_pattern_wrong", 5)])


@pytest.mark.parametrize("blasts_s, right", [((5, 4, 1, 3), True), ((13,), False)])
def test_at_79_mph_the_crossing_may_overtake_the_pattern(blasts_s, right):
    assert (horn_findings(blasts_s, 11, 79) == []) == right


@pytest.mark.parametrize("began_s, judged", [(14, False), (16, True)])
def test_a_train_that_starts_close_to_the_crossing_need_not_give_it_whole(began_s, judged):
    assert bool(horn_findings((20,), began_s, 8, standing=True)) == judged


def test_a_late_signal_is_not_marked_down_twice():
    assert [each.check for each in horn_findings((12,), 9)] == ["horn_mistimed"]


def driven(write, crossings, speed, **keys):
    line = f'format = 1\nname = "Invented"\nfrom_mp = 0.0\nto_mp = 9.0\ncrossing = [{crossings}]\n'
    line += f"speed = [{{ from_mp = 0.0, to_mp = 9.0, mph = {speed + 2} }}]"
    start = {"milepost": 3 - speed * 40 / 3600, "speed_mph": speed}
    keys |= {"territory": str(write("line.toml", line)), "start": start, "duration_s": 90}
    scenario = scenario_from({"format": 1, "consist": "light-engine", **keys})
    virtual_run(scenario, live := LiveExaminer(scenario)).finish()
    return [each.check for each in live.examiner.findings if "horn" in each.check]


@pytest.mark.long
@pytest.mark.parametrize("speed", [8, 25, 45, 58])
@pytest.mark.parametrize("before_s", [15.5, 20])
def test_the_four_keys_typed_at_once_are_a_whole_signal(write, speed, before_s):
    steps = [{"when": f"head_mp > {3 - speed * before_s / 3600}", "press": WHOLE}]
    assert driven(write, '{ id = "A", mp = 3.0 }', speed, step=steps) == []


@pytest.mark.long
@pytest.mark.parametrize(
    "second, found",
    [("mp = 3.12", []), ("mp = 3.3", ["horn_pattern_wrong"]), ("mp = 3.3, quiet = true", [])],
)
def test_the_pattern_may_vary_only_for_a_close_crossing_or_a_quiet_one(write, second, found):
    steps = [{"when": "head_mp > 2.85", "press": WHOLE}]
    steps += [{"when": f"head_mp > {3.03 if '3.12' in second else 3.15}", "set": {"horn": True}}]
    crossings = f'{{ id = "A", mp = 3.0 }}, {{ id = "B", {second} }}'
    assert driven(write, crossings, 30, step=steps) == found


@pytest.mark.long
@pytest.mark.parametrize("speed", [8, 25, 45, 68])
@pytest.mark.parametrize("apart_s", [4, 12, 19, 22, 30])
def test_the_automatic_engineer_sounds_rightly(write, speed, apart_s):
    crossings = f'{{ id = "A", mp = 3.0 }}, {{ id = "B", mp = {3 + speed * apart_s / 3600:.3f} }}'
    assert driven(write, crossings, speed, engineer="auto") == []


@pytest.mark.long
def test_the_horn_lesson_is_failed_by_steady_blasts(write):
    text = '[[step]]\nwhen = "head_mp > %s"\nset = { horn = %s }\n'
    lesson = load_scenario("02-horn-and-alerter")
    moves = [(3.3, "true"), (3.5, "false"), (4.3, "true"), (4.5, "false")]
    head = 'format = 1\nterritory = "school"\nconsist = "local"\nduration_s = 140\n'
    head += "start = { milepost = 3.1, speed_mph = 40, set = { throttle = 3 } }\n"
    scenario = load_scenario(write("steady.toml", head + "".join(text % each for each in moves)))
    virtual_run(scenario, live := LiveExaminer(scenario)).finish()
    assert verdict_of(lesson.file, live.examiner.findings, []).score < lesson.file.lesson.pass_mark


@given(st.dictionaries(st.integers(0, 150), st.sampled_from(sorted(BLASTS_S)), max_size=12))
def test_however_the_keys_are_pressed_the_blasts_are_apart_and_come_to_an_end(presses):
    keys, heard = HornKeys(stand := ControlStand(MemoryWiring())), []
    for tenth in range(500):
        if tenth in presses:
            keys.press(presses[tenth], tenth / 10)
        keys.step(tenth / 10)
        heard.append(stand.controls.horn)
    spells = [(on, len(list(each))) for on, each in groupby(heard)]
    assert not heard[-1] and sum(on for on, _ in spells) >= min(len(presses), 5)
    assert all(tenths in (10, 30, 100) if on else tenths >= 10 for on, tenths in spells[1:])

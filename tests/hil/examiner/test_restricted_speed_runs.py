"""Half the range of vision, calls and limits of authority, on whole runs."""

from dataclasses import replace

import pytest

from hil.examiner.live import LiveExaminer
from hil.examiner.revocable import revocable
from hil.files.consists.loading import load_consist
from hil.files.library import find
from hil.files.scenario.loading import scenario_from
from hil.lab.single_stop import single_stop
from hil.run.run import virtual_run
from hil.train.conditions import Conditions
from hil.train.stopping import Stopping
from onboard.track.features import Grade, Limit

LONG = pytest.mark.long


def scenario(consist="local", seconds=8, start=None, **keys):
    file = {"format": 1, "territory": "test-track", "consist": consist, "duration_s": seconds}
    return scenario_from(file | {"start": {"milepost": 5.0, **(start or {})}} | keys)


def examined(scenario, hands_off=False):
    live = LiveExaminer(scenario)
    run = virtual_run(scenario, live, hands_off=hands_off)
    run.finish()
    return run, live.examiner.findings


def yard_limits(consist, mph, percent=0.0):
    plain = scenario(consist, start={"speed_mph": mph, "visibility_ft": 600})
    line = {"limit": [Limit(kind="yard", from_mp=0, to_mp=9)], "curve": []}
    line["grade"] = [Grade(from_mp=0, to_mp=9, percent=percent)]
    return replace(plain, territory=plain.territory.model_copy(update=line))


def in_a_yard(consist, mph, percent):
    """The speed is held, so that the verdict is of that speed."""
    yard = yard_limits(consist, mph, percent)
    run = virtual_run(yard, live := LiveExaminer(yard))
    while run.cycle():
        run.world.train.bodies["speed_mps"] = mph * 0.44704
    return [each.check for each in live.examiner.findings if each.rule == "Frisco 93"]


def true_stop_ft(consist, mph, percent):
    conditions = Conditions(speed_mph=mph, regulating_psi=consist.standard_psi)
    return single_stop(consist, conditions, percent, emergency=False).distance_ft


def test_a_loaded_train_at_19_mph_with_600_ft_of_sight_is_marked_down_while_ptc_is_silent():
    run, findings = examined(yard_limits("coal", 19))
    assert [(e.rule, e.check) for e in findings] == [
        ("Frisco 93", "too_fast_for_the_range_of_vision")
    ]
    assert (run.row["ptc_state"], run.row["ptc_banner"], run.row["penalty"]) == ("active", "", 0)


@pytest.mark.parametrize(
    ("name", "percent"),
    [
        ("coal", 0.0),
        *(
            pytest.param(name, percent, marks=LONG)
            for name in (
                "grain",
                "manifest",
                "long-manifest",
                "empties",
                "passenger",
                "light-engine",
            )
            for percent in (-1.0, 0.0, 1.0)
        ),
    ],
)
def test_the_speed_that_truly_stops_in_300_ft_is_not_marked_and_a_little_more_is(name, percent):
    consist, mph, step = load_consist(find("consists", name)), 12.0, 6.0
    while step > 0.04:
        mph, step = mph + (step if true_stop_ft(consist, mph, percent) < 300 else -step), step / 2
    assert in_a_yard(name, mph, percent) == []
    assert in_a_yard(name, mph + 1.2, percent) == ["too_fast_for_the_range_of_vision"]


@LONG
@pytest.mark.parametrize("name", ["coal", "grain", "intermodal", "long-manifest", "light-engine"])
def test_the_worked_out_stop_is_that_of_the_train_car_by_car(name):
    stopping = Stopping(consist := load_consist(find("consists", name)))
    for mph, percent in (5, 0), (10, -1.5), (19, 0), (19, 1):
        feet = stopping.distance_ft(mph, percent)
        assert -3 < feet - true_stop_ft(consist, mph, percent) < 26
        assert stopping.speed_mph(feet, percent) == pytest.approx(mph, abs=0.05)


TO_A_SIGNAL = {"milepost": 424.85, "track": "north", "speed_mph": 18, "ptc": "cut_out"}


@pytest.mark.parametrize(
    ("keys", "hands_off", "found"),
    [
        ({}, False, []),
        ({}, True, ["signal_not_called"]),
        ({"engineer": "none"}, False, ["signal_not_called"]),
        ({"lesson": {"teaches": ["CSX 5552"]}}, True, []),
        ({"lesson": {"teaches": ["Frisco 34"]}}, True, ["signal_not_called"]),
        ({"step": [{"at_s": 20, "call_signal": True}]}, False, []),
        (
            {"step": [{"at_s": 20, "call_signal": "stop and proceed"}]},
            False,
            ["signal_called_wrongly"],
        ),
    ],
)
@LONG
def test_who_calls_the_signals(keys, hands_off, found):
    passing = scenario(seconds=36, start=TO_A_SIGNAL, territory="tulsa", **keys)
    run, findings = examined(passing, hands_off)
    assert "signal_passed" in [each.kind for each in run.events]
    assert [each.check for each in findings if each.rule == "Frisco 34"] == found


ZONE = {"bulletin": {"id": "B", "kind": "work_zone", "from_mp": 5.1, "to_mp": 6.0}}


@pytest.mark.parametrize(
    ("step", "errors"),
    [
        ({"authority": {"from_mp": 4.9, "to_mp": 5.1}}, 1),
        ({"authority": {"from_mp": 4.9, "to_mp": 7.0}}, 0),
        (ZONE, 1),
        (ZONE | {"radio": "Foreman: you may enter my limits."}, 0),
    ],
)
def test_the_limits_of_authority_are_examined_with_ptc_cut_out(step, errors):
    start = {"speed_mph": 30, "ptc": "cut_out"}
    _, findings = examined(scenario(seconds=20, start=start, step=[{"at_s": 0} | step]))
    found = [each.check for each in findings if revocable(each)]
    assert found == ["occupied_main_without_authority"] * errors

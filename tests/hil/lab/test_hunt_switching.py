"""The hunter's switching cases fail an onboard that is spoiled, and do what they are drawn to."""

from dataclasses import replace

import pytest

from hil.files.scenario.loading import load_scenario
from hil.lab.hunt.draw import draw, draw_switched, draw_unswitched
from hil.lab.hunt.export import export
from hil.lab.hunt.referee import Failure
from hil.lab.hunt.search import try_cases
from hil.lab.hunt.trial import judge, refereed, scenario_of
from hil.run.run import virtual_run
from onboard.ptc import system
from onboard.ptc.consists import Consists
from onboard.ptc.dialog.menus import Menus
from onboard.ptc.protection import Protection
from onboard.ptc.train_data import TrainData


def passes(path):
    run = virtual_run(load_scenario(path))
    run.finish()
    return run.passed


def test_a_fair_share_of_cases_switch_and_the_others_are_drawn_as_without_switching():
    cases = [draw(3, number) for number in range(40)]
    assert 6 <= sum(each.switching is not None for each in cases) <= 20
    plain = next(number for number, each in enumerate(cases) if not each.switching)
    assert cases[plain] == draw_unswitched(3, plain)


@pytest.mark.parametrize("cases", [12, pytest.param(200, marks=pytest.mark.long)])
def test_any_switching_case_is_exported_as_files_that_load_with_the_same_cars(cases, tmp_path):
    for case in (draw_switched(3, number) for number in range(cases)):
        loaded = load_scenario(export(case, Failure("not_active", 1.0), tmp_path, "case"))
        lengths_ft = [each.length_ft for each in scenario_of(case).consists.values()]
        assert [each.length_ft for each in loaded.consists.values()] == lengths_ft


def keeps_the_old_consist(patch):
    def hear(self, report, hear=Consists.hear):
        hear(self, None if self.accepted else report)

    patch.setattr(Consists, "hear", hear)


def waits_for_the_crew_to_accept(patch):
    def protect(self, trains, protect=Protection.protect):
        protect(self, trains[:1])
        self.trains = trains

    patch.setattr(Protection, "protect", protect)


def sees_nothing_on_the_nose(patch):
    patch.setattr(TrainData, "nose_ft", 0.0)


def takes_new_cars_as_charged(patch):
    def fresh(self, train, fresh=Protection._fresh):
        return fresh(self, replace(train, switched=False))

    patch.setattr(Protection, "_fresh", fresh)


def never_leaves_restricted_mode(patch):
    patch.setattr(Menus, "_review_consist", lambda self: None)


def allows_any_speed_in_restricted_mode(patch):
    patch.setattr(system, "guard_speed", lambda *arguments: None)


@pytest.mark.long
@pytest.mark.parametrize(
    ("spoil", "kind", "number"),
    [
        (never_leaves_restricted_mode, "not_active", 21),
        (allows_any_speed_in_restricted_mode, "unenforced_speed", 370),
        (sees_nothing_on_the_nose, "passed_stop", 356),
        (keeps_the_old_consist, "entered_too_fast", 41),
        (waits_for_the_crew_to_accept, "entered_too_fast", 2),
        (takes_new_cars_as_charged, "entered_too_fast", 41),
    ],
)
def test_a_spoiled_onboard_is_caught_and_its_scenario_fails_only_while_it_is_spoiled(
    spoil, kind, number, tmp_path
):
    with pytest.MonkeyPatch.context() as patch:
        spoil(patch)
        case, failure = try_cases(1, range(number, number + 1), draw_switched)[0].found
        assert failure.kind == kind and not passes(path := export(case, failure, tmp_path, "case"))
    assert passes(path)


@pytest.mark.long
@pytest.mark.parametrize(
    "number",
    [
        pytest.param(42, id="bled as its hand brakes come off on a grade"),
        pytest.param(113, id="cars with no air break away from the nose"),
    ],
)
def test_what_no_brake_could_stop_is_unavoidable(number):
    case = draw_switched(1, number)
    assert judge(case, refereed(case)).unavoidable


@pytest.mark.parametrize("number", [245, 2514])
def test_a_light_train_that_is_handled_well_keeps_to_restricted_speed(number):
    assert try_cases(20270302, range(number, number + 1))[0].found is None

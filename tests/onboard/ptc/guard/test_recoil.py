import pytest

from onboard.ptc.guard.recoil import Recoil

pytestmark = [pytest.mark.braking, pytest.mark.parametrize("way", [1, -1])]


def after(way, *places_ft, standing=True, may_roll=(), every_s=1.0):
    recoil = Recoil(500.0)
    assert recoil.sign == 0
    for number, place_ft in enumerate(places_ft, 1):
        recoil.step(number * every_s, 500 + way * place_ft, standing, may_roll)
    return recoil.sign


def test_a_train_that_has_not_moved_over_a_foot_has_nothing_to_recoil_from(way):
    assert after(way, 1) == after(way, 0.5, -0.5, -1) == 0
    assert after(way, 1.01) == after(way, 0.6, 1.2) == -way


def test_it_may_spring_back_a_foot_from_the_furthest_that_it_got_and_no_more(way):
    assert after(way, 9, 9.5, 8.5) == -way
    assert after(way, 9, 9.5, 8.49) == after(way, 9, 8.6, 8.2, 7.8) == way


def test_nothing_faster_than_standing_is_slack(way):
    assert after(way, 9, 8.9, standing=False) == 0


def test_a_rear_that_has_downhill_behind_it_may_move_for_only_five_seconds(way):
    assert after(way, 9, 9, may_roll=[-way], every_s=5) == -way
    assert after(way, 9, 9, may_roll=[-way], every_s=5.01) == 0
    assert after(way, 9, 9, may_roll=[way], every_s=60) == -way

import pytest

from firmware_bridge.frames import StandControls
from onboard.ptc.demands import Demand
from onboard.ptc.guard.bounds import Bounds
from onboard.ptc.guard.guard import Train, guard_doubts, guard_speed, guard_stops, room_ft
from onboard.ptc.speeds import Zone
from onboard.ptc.targets import Target
from onboard.rules.profile import rules_of
from onboard.units import FPS_PER_MPH

pytestmark = pytest.mark.braking

STOP, STOP_FT = Target(2, 0, "signal"), 10560
PENALTY, EMERGENCY = Demand("signal"), Demand("signal", emergency=True)
either_way = pytest.mark.parametrize("sign", [1, -1])


def bounds(**figures):
    bounds = Bounds()
    vars(bounds).update(figures)
    return bounds


def nearing(sign, left_ft, fps=0, rear_moving=False, shoving=False, **handles):
    """What the guard asks with this much room, after the 25 ft that it allows for GPS."""
    head_ft = STOP_FT - sign * (left_ft + 25 + 1000 * shoving)
    now = bounds(low_ft=head_ft, high_ft=head_ft, low_fps=sign * fps, high_fps=sign * fps)
    train = Train(-sign if shoving else sign, 1000, rear_moving)
    return guard_stops({sign: STOP}, now, train, StandControls(**handles))


@pytest.mark.parametrize(
    ("sign", "place_ft", "facing", "feet"),
    [(1, 8560, 1, 1875), (1, 8560, -1, 875), (-1, 12560, -1, 1975), (-1, 12560, 1, 975)],
)
def test_room_is_from_the_furthest_that_the_leading_end_may_be(sign, place_ft, facing, feet):
    now = bounds(low_ft=place_ft, high_ft=place_ft + 100)
    assert room_ft(STOP, sign, now, Train(facing, 1000, False)) == feet


@either_way
@pytest.mark.parametrize(("fps", "needs_ft"), [(0.5, 0.515625), (8, 12), (80, 480)])
def test_the_emergency_comes_when_a_second_and_the_best_braking_would_not_do(sign, fps, needs_ft):
    assert nearing(sign, needs_ft, fps) is None
    assert nearing(sign, needs_ft - 0.01, fps) == EMERGENCY


@either_way
@pytest.mark.parametrize(
    ("fps", "rear_moving", "demand"),
    [(0.01, False, EMERGENCY), (0, True, EMERGENCY), (0, False, None), (-1, True, None)],
)
def test_past_a_stop_a_train_may_stand_or_draw_back_but_not_go_on(sign, fps, rear_moving, demand):
    assert nearing(sign, -10, fps, rear_moving) == demand


@either_way
@pytest.mark.parametrize(
    ("left_ft", "shoving", "throttle", "reverser", "demand"),
    [
        (24.9, False, 1, "forward", PENALTY), (25, False, 1, "forward", None), (24.9, False, 0, "forward", None),
        (24.9, False, 1, "reverse", None), (24.9, True, 1, "reverse", PENALTY), (24.9, True, 1, "forward", None),
    ],
)  # fmt: skip
def test_power_toward_a_stop_within_25_ft_brings_a_penalty(
    sign, left_ft, shoving, throttle, reverser, demand
):
    assert nearing(sign, left_ft, shoving=shoving, throttle=throttle, reverser=reverser) == demand


@either_way
@pytest.mark.parametrize(("fps", "rear_moving"), [(0.1, False), (0, True)])
def test_only_motion_in_the_way_that_the_slack_recoils_is_let_be(sign, fps, rear_moving):
    now = bounds(low_ft=STOP_FT, high_ft=STOP_FT, low_fps=sign * fps, high_fps=sign * fps)
    for recoils, demand in (sign, None), (-sign, EMERGENCY), (0, EMERGENCY):
        train = Train(-sign, 1000, rear_moving, recoils=recoils)
        assert guard_stops({sign: STOP}, now, train, StandControls()) == demand


@either_way
def test_cars_on_the_nose_take_room_ahead_and_none_behind(sign):
    now = bounds(low_ft=STOP_FT - sign * 2000, high_ft=STOP_FT - sign * 2000)
    assert room_ft(STOP, sign, now, Train(sign, 1000, False, nose_ft=300)) == 1675
    assert room_ft(STOP, sign, now, Train(-sign, 1000, False, nose_ft=300)) == 975


def test_a_stop_behind_is_guarded_as_well_as_one_ahead():
    now = bounds(low_ft=STOP_FT + 1000, high_ft=STOP_FT + 1000, low_fps=-1, high_fps=-1)
    stops = {1: Target(9, 0, "far"), -1: STOP}
    assert guard_stops(stops, now, Train(1, 1000, True), StandControls()) == EMERGENCY


@pytest.mark.parametrize(
    ("blind", "standing", "demand"),
    [(True, False, Demand("speed unknown")), (True, True, None), (False, False, None)],
)
def test_a_train_that_may_be_moving_unmeasured_gets_a_penalty(blind, standing, demand):
    now = bounds(blind=blind, standing=standing)
    assert guard_stops({}, now, Train(1, 1000, False), StandControls()) == demand


@either_way
@pytest.mark.parametrize(("kind", "enforced_mph"), [("permanent", 25), ("restricted", 22)])
def test_a_limit_is_enforced_at_its_margin_on_the_fastest_that_the_train_may_be(
    sign, kind, enforced_mph
):
    def at(mph):
        low_fps, high_fps = sorted((0, sign * mph * FPS_PER_MPH))
        return guard_speed(
            Zone(0, 9, 20, kind), bounds(low_fps=low_fps, high_fps=high_fps), rules_of("csx")
        )

    assert at(enforced_mph - 0.01) is None
    assert at(enforced_mph) == Demand("over the 20 mph limit")


def test_with_no_limit_no_speed_is_too_fast():
    assert guard_speed(None, bounds(high_fps=200), rules_of("csx")) is None


@pytest.mark.parametrize("near_a_stop", [False, True])
@pytest.mark.parametrize(
    ("low_fps", "high_fps", "braked"), [(-3.01, 3.01, True), (-3, 9, False), (-9, 3, False)]
)
def test_a_train_that_may_be_moving_either_way_is_braked(low_fps, high_fps, braked, near_a_stop):
    demand = guard_doubts(bounds(low_fps=low_fps, high_fps=high_fps), False, near_a_stop)
    assert demand == (Demand("direction unknown", near_a_stop) if braked else None)


@pytest.mark.parametrize(
    ("lost", "standing", "demand"),
    [(True, False, Demand("track unknown")), (True, True, None), (False, False, None)],
)
def test_a_train_that_may_be_on_another_track_may_only_stand(lost, standing, demand):
    assert guard_doubts(bounds(standing=standing), lost, True) == demand

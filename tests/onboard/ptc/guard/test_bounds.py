from math import inf

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from firmware_bridge.frames import LocomotiveStatus
from onboard.ptc.guard.bounds import Bounds
from onboard.ptc.guard.guard import GPS_ERROR_FT
from onboard.sighting import ODOMETER_WRAPS_FT, Sighting
from onboard.units import FPS_PER_MPH

pytestmark = pytest.mark.braking

either_way = pytest.mark.parametrize("sign", [1, -1])


def wheels(fps=0.0, ft=0.0, **flags):
    return LocomotiveStatus(fps / FPS_PER_MPH, ft, **flags)


class Run(Bounds):
    """It begins at 1,000 ft, with the wheels and GPS agreed."""

    def __init__(self, fps=0.0, facing=1, odometer_ft=0.0):
        super().__init__()
        self.t_s, self.facing, self.fix = 100.0, facing, None
        self.after(0, wheels(facing * fps, odometer_ft), gps=(1000, fps))

    def after(self, seconds, wheels=None, gps=None, rear_moving=None, braked=False):
        self.t_s += seconds
        if gps:
            self.fix = Sighting(self.t_s, *gps)
        self.step(self.t_s, self.facing, wheels, self.fix, rear_moving, braked)
        return self

    @property
    def feet(self):
        return self.low_ft, self.high_ft

    @property
    def fps(self):
        return self.low_fps, self.high_fps


def test_until_a_fix_the_train_may_be_anywhere():
    bounds = Bounds()
    assert (bounds.low_ft, bounds.high_ft, bounds.low_fps, bounds.high_fps) == (-inf, inf, 0, 0)
    assert bounds.standing and not bounds.blind and not bounds.speeds_disagreed
    bounds.step(1, 1, wheels(10), None, None, False)
    bounds.trust_gps()
    assert (bounds.low_ft, bounds.high_ft, bounds.high_fps) == (-inf, inf, approx(10))


def test_with_no_sensor_from_the_start_the_speed_is_in_doubt_from_the_start():
    bounds = Bounds()
    bounds.step(120, 1, None, None, None, True)
    assert (bounds.low_fps, bounds.high_fps) == (-240, 240)


def test_each_way_has_its_own_furthest_place_and_fastest_speed():
    run = Run(10).after(3, wheels(40, 100, wheel_slip=True))
    assert (run.furthest_ft(1), run.furthest_ft(-1)) == (1125, 1075)
    assert (run.fastest_fps(1), run.fastest_fps(-1)) == approx((50, -30))


@either_way
@pytest.mark.parametrize("facing", [1, -1])
def test_sensors_that_agree_leave_no_doubt(sign, facing):
    run = Run(sign * 30, facing).after(2, wheels(sign * facing * 30, sign * facing * 60))
    assert run.feet == (1000 + sign * 60,) * 2 and run.fps == approx((sign * 30,) * 2)
    assert not (run.standing or run.blind or run.speeds_disagreed)


def test_the_odometer_may_wrap():
    run = Run(30, odometer_ft=ODOMETER_WRAPS_FT - 10).after(1, wheels(30, 20))
    assert run.feet == approx((1030, 1030))


@either_way
def test_once_the_fix_is_2_5_seconds_old_the_doubt_is_half_a_percent_of_the_run(sign):
    assert Run().after(2.4, wheels(0, sign * 200)).feet == tuple(sorted((1000, 1000 + sign * 200)))
    assert Run().after(2.5, wheels(0, sign * 200)).feet == (999 + sign * 200, 1001 + sign * 200)


@either_way
def test_slipping_wheels_with_no_fix_may_be_a_quarter_out(sign):
    run = Run().after(3, wheels(sign * 40, sign * 100, wheel_slip=True))
    assert run.feet == (975 + sign * 100, 1025 + sign * 100)
    assert run.fps == approx((sign * 40 - 10, sign * 40 + 10))


@pytest.mark.parametrize(
    "bad", [None, wheels(99, tachometer_failed=True), wheels(99, wheel_slip=True)]
)
def test_without_good_wheels_the_speed_is_that_of_gps_and_2_fps_more_each_second(bad):
    run = Run(30).after(1, bad, gps=(1030, 20))
    assert run.fps == (20, 20)
    assert run.after(2, bad).fps == (16, 24) and not run.blind


@pytest.mark.parametrize(
    ("fps", "rear_moving", "still"),
    [(0.0095, None, True), (0, False, True), (0, True, False), (0.01, None, False), (-0.01, None, False)],
)  # fmt: skip
def test_gps_alone_shows_a_stand_unless_the_rear_moves(fps, rear_moving, still):
    run = Run().after(1, gps=(1000, fps)).after(1, rear_moving=rear_moving)
    assert run.fps == ((0, 0) if still else (fps - 2, fps + 2))


def test_with_neither_sensor_the_doubt_grows_by_2_fps_each_second():
    run = Run(30).after(3)
    assert run.blind and run.fps == approx((24, 36)) and run.feet == approx((1072, 1108))


def test_wheels_that_come_back_do_not_count_again_what_was_run_without_them():
    run = Run(30).after(3).after(0, wheels(30, 90))
    assert not run.blind and run.feet == approx((1072, 1108))


@pytest.mark.parametrize(("rear_moving", "standing"), [(False, True), (None, False), (True, False)])
def test_a_blind_train_stands_only_if_its_rear_says_so(rear_moving, standing):
    run = Run().after(3, wheels()).after(0.25, rear_moving=rear_moving)
    assert run.standing == standing and run.fps == ((0, 0) if standing else (-0.5, 0.5))


def test_a_blind_train_stands_after_120_unbroken_seconds_of_braking():
    run = Run(30).after(100, braked=True).after(1)
    assert not run.after(120, braked=True).standing
    assert run.after(0.25, braked=True).standing


@either_way
@pytest.mark.parametrize(("fps", "standing"), [(0.74, True), (0.75, False)])
def test_a_train_under_three_quarters_of_a_foot_a_second_is_standing(sign, fps, standing):
    assert Run().after(1, wheels(), gps=(1000, sign * fps)).standing == standing


def test_wheels_that_stand_for_6_seconds_while_the_rear_moves_are_not_believed():
    run = Run().after(5, wheels(), rear_moving=True).after(1, wheels())
    assert not run.after(6, wheels(), rear_moving=True).blind
    assert run.after(0.25, wheels(), rear_moving=True).blind


@pytest.mark.parametrize(("fps", "gps"), [(1, None), (0, (1000, 0))])
def test_wheels_that_turn_or_that_gps_can_check_are_believed_against_the_rear(fps, gps):
    run = Run().after(10, wheels(fps), gps, rear_moving=True)
    assert run.after(1, wheels(fps), rear_moving=True).fps == approx((fps, fps))


@either_way
def test_an_odometer_that_counts_shows_a_creep_that_the_speed_does_not(sign):
    assert Run().after(1, wheels(0, sign * 0.1)).fps == (sign * 0.01,) * 2


@either_way
def test_speeds_more_than_1_fps_apart_are_both_taken_in_until_the_fix_is_old(sign):
    run = Run(22).after(1, wheels(22), gps=(1000, 22 + sign * 1.05))
    assert run.speeds_disagreed and run.fps == approx(sorted((22, 22 + sign * 1.05)))
    assert run.after(2, wheels(22)).fps == approx((18 + sign * 1.05, 26 + sign * 1.05))
    assert run.after(0.5, wheels(22)).fps == approx((22, 22))
    assert run.after(0.5, wheels(22), gps=(1000, 22)).speeds_disagreed


@either_way
def test_within_1_fps_the_wheels_are_right(sign):
    run = Run(22).after(1, wheels(22), gps=(1000, 22 + sign))
    assert not run.speeds_disagreed and run.fps == approx((22, 22))


@either_way
def test_any_speed_of_gps_counts_against_wheels_that_stand(sign):
    run = Run().after(1, wheels(), gps=(1000, sign), rear_moving=False)
    assert run.after(1, wheels(), rear_moving=False).fps == tuple(sorted((0, sign)))


@pytest.mark.parametrize(("rear_moving", "high_fps"), [(False, 0), (None, 22), (True, 22)])
def test_gps_and_the_rear_together_outvote_wheels_that_turn(rear_moving, high_fps):
    run = Run().after(1, wheels(22), gps=(1000, 0), rear_moving=rear_moving)
    assert run.fps == approx((0, high_fps))


def test_wheels_that_speed_up_are_not_compared_with_a_fix_from_before():
    run = Run(22).after(0.9, wheels(23.5))
    assert run.fps == approx((23.5, 23.5)) and not run.speeds_disagreed


def test_they_do_not_outvote_wheels_that_have_only_just_begun_to_turn():
    assert Run().after(0.5, wheels(0.5), rear_moving=False).fps == approx((0.5, 0.5))


def test_a_fix_chooses_within_the_wheels_own_doubt():
    run = Run().after(9, wheels(0, 2000)).after(1, wheels(0, 2000), gps=(3005, 0))
    assert run.feet == (3005, 3005)


@either_way
def test_a_fix_that_jumps_widens_the_bounds_until_gps_is_trusted(sign):
    run = Run().after(1, wheels(22), gps=(1000 + sign * 500, 0))
    assert run.feet == tuple(sorted((1000, 1000 + sign * 500))) and run.speeds_disagreed
    run.trust_gps()
    assert run.after(1, wheels()).feet == (1000 + sign * 500,) * 2 and not run.speeds_disagreed


def test_a_fix_that_is_old_is_not_trusted():
    run = Run().after(1, wheels(), gps=(1500, 0)).after(2.5, wheels())
    run.trust_gps()
    assert run.after(1, wheels()).feet == (1000, 1000)


@either_way
@pytest.mark.parametrize(
    ("run_ft", "apart_ft", "pulled_ft"),
    [(0, 40, 0), (2640, 40, 10), (21120, 52, 52), (21120, 53, 0)],
)
def test_gps_pulls_the_wheels_over_two_miles_and_only_as_far_as_they_could_wear(
    sign, run_ft, apart_ft, pulled_ft
):
    run, rolled = Run(), wheels(0, sign * run_ft)
    for _ in range(2):  # the second fix comes with no more run, so it pulls no further
        run.after(1, rolled, gps=(1000 + sign * (run_ft + apart_ft), 0))
    assert run.feet == approx(sorted(1000 + sign * (run_ft + ft) for ft in (pulled_ft, apart_ft)))


def test_gps_does_not_pull_from_exactly_as_far_as_two_miles_of_wear():
    assert Run().after(1, wheels(0, -1000), gps=(0.005 * 10560, 0)).low_ft == 0


CYCLE_S, CYCLES_A_FIX = 0.25, 4
FAULTS = [
    "wheels silent", "wheels failed", "wheels stuck", "wheels scaled", "wheels slipping",
    "gps silent", "gps stuck", "gps jumped", "gps drifting", "rear wrong", "rear silent",
]  # fmt: skip


@pytest.mark.parametrize("fault", FAULTS)
@settings(max_examples=12)
@given(
    facing=st.sampled_from([1, -1]),
    fps=st.integers(-80, 80),
    fps2s=st.lists(st.integers(-2, 2), min_size=6, max_size=6),
    onset=st.integers(1, 40),
    size=st.floats(-1, 1),
    wander_ft=st.floats(-5, 5),
)
def test_with_any_one_sensor_wrong_the_truth_stays_within_the_bounds(
    fault, facing, fps, fps2s, onset, size, wander_ft
):
    run, ft = Run(fps, facing), 0.0
    good = facing * fps, 0.0
    for cycle, fps2 in enumerate((each for each in fps2s for _ in range(20)), 1):
        ft, fps = ft + fps * CYCLE_S + fps2 * CYCLE_S**2 / 2, fps + fps2 * CYCLE_S
        read, place_ft = (facing * fps, facing * ft), 1000 + ft
        turning, gps, rear_moving = wheels(*read), (place_ft + wander_ft, fps), fps != 0
        scaled = [(1 + 2 * size) * each for each in read]
        match fault if cycle >= onset else None:
            case None:
                good = read
            case "wheels silent":
                turning = None
            case "wheels failed":
                turning = wheels(tachometer_failed=True)
            case "wheels stuck":
                turning = wheels(*good)
            case "wheels scaled":
                turning = wheels(*scaled)
            case "wheels slipping":
                turning = wheels(*scaled, wheel_slip=True)
            case "gps silent":
                gps = None
            case "gps stuck":
                gps = run.fix[1:]
            case "gps jumped":
                gps = place_ft + 500 * size, fps
            case "gps drifting":
                gps = place_ft + 3 * size * (cycle - onset) * CYCLE_S, fps + 3 * size
            case "rear wrong":
                rear_moving = not rear_moving
            case "rear silent":
                rear_moving = None
        fixed = cycle % CYCLES_A_FIX == 0
        run.after(CYCLE_S, turning, gps if fixed else None, rear_moving)
        assert run.low_ft - GPS_ERROR_FT <= place_ft <= run.high_ft + GPS_ERROR_FT
        # Only a fix can show up wheels that lie, and then only by more than 1 fps.
        lying = fault in ("wheels stuck", "wheels scaled")
        if fixed or not lying:
            error_fps = 1.02 if lying else 0.02  # a train that has just stopped is taken to creep
            assert run.low_fps - error_fps <= fps <= run.high_fps + error_fps

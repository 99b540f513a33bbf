from math import inf

import numpy as np
import pytest
from pytest import approx

from onboard.ptc.braking.layout import Sensed
from onboard.ptc.braking.stop import LONGEST_STOP_STEPS, NEVER_S
from onboard.ptc.enforcement import Enforcement, curve_of, slowed_at_ft
from onboard.ptc.targets import Target
from onboard.rules.profile import rules_of
from onboard.units import FPS_PER_MPH

pytestmark = pytest.mark.braking

RULES = rules_of("csx")
STOP, LIMIT = Target(0, 0, "stop"), Target(0, 15, "limit")
MPH_30, MPH_9 = 44.0, 9 * FPS_PER_MPH


class Ruler:
    """A predictor in round figures: from 50 ft/s a penalty takes 2,000 ft, and an emergency 1,500.

    Each standard deviation adds 10 ft. The speed falls evenly with the distance.
    """

    pipe_blocked, steps, sigma_ft, emergency_s = False, 3, 10, 30

    def __init__(self, **sensed):
        self.sensed, self.asked = Sensed(**{"speed_fps": 50.0, "er_psi": 90.0} | sensed), 0

    def but(self, **figures):
        vars(self).update(figures)
        return self

    def path(self, penalty_in_s=0.0, emergency_in_s=NEVER_S, sigmas=0.0):
        self.asked += 1
        fps, seconds = (
            self.sensed.speed_fps,
            min(penalty_in_s + 40, emergency_in_s + self.emergency_s),
        )
        return np.linspace((0, fps), (fps * seconds + self.sigma_ft * sigmas, 0), self.steps)


class Cab(Enforcement):
    def __init__(self, ruler=None, freight=True, **sensed):
        self.ruler = ruler or Ruler(**sensed)
        super().__init__(self.ruler, RULES, freight)

    def sees(self, room_ft, *targets, now_s=100.0, sign=1):
        """Reviews with so much room to milepost 0."""
        self.ruler.sensed.place_ft = -room_ft
        self.review(now_s, targets, sign)
        return self

    @property
    def brake(self):
        return "emergency" if self.emergency else "penalty" if self.penalty else None

    @property
    def quiet(self):
        return (self.warning, self.due_s, self.emergency_in_ft, self.brake) == (
            None,
            inf,
            None,
            None,
        )


def test_with_no_target_nothing_is_asked_or_even_predicted():
    cab = Cab()
    assert cab.quiet and cab.sees(0).quiet and cab.ruler.asked == 0


@pytest.mark.parametrize(("fps", "brake"), [(0.0, None), (0.01, "emergency")])
def test_any_speed_above_zero_is_reviewed(fps, brake):
    assert Cab(speed_fps=fps).sees(10, STOP).brake == brake


@pytest.mark.parametrize(
    ("sigma_ft", "emergency_s", "place_sigma_ft", "feet"),
    [
        (10, 30, 0, 2038),  # a service stop at 3.8 standard deviations, which costs little
        (10, 30, 20, 2068),  # and 1.5 of the place's
        (400, 10, 0, 3250),  # 2.5 standard deviations and 250 ft
        (400, 28, 0, 3420),  # an emergency 10 s later, at 3.8
        (400, 40, 0, 3520),  # but never more than the service stop
    ],
)
def test_the_penalty_is_aimed_as_the_manual_says(sigma_ft, emergency_s, place_sigma_ft, feet):
    cab = Cab(Ruler(place_sigma_ft=place_sigma_ft).but(sigma_ft=sigma_ft, emergency_s=emergency_s))
    assert (cab.stopping_ft(), cab.stopping_ft(2)) == approx((feet, feet + 100))


@pytest.mark.parametrize(
    ("room_ft", "brake"),
    [(2038.5, None), (2038, "penalty"), (1588, "penalty"), (1587.5, "emergency"), (-5, "emergency")],
)  # fmt: skip
def test_a_new_stop_gets_the_brake_that_it_needs_in_the_same_review(room_ft, brake):
    cab = Cab().sees(room_ft, STOP)
    assert cab.brake == brake and (cab.penalty, cab.warning) == (
        (STOP, None) if brake else (None, STOP)
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_room_is_measured_along_the_way_that_the_train_moves(sign):
    assert Cab().sees(-2742, Target(sign, 0, "stop"), sign=sign).due_s == approx(110)


@pytest.mark.parametrize(("room_ft", "due_s"), [(2538, 110), (5038, 160), (5039, inf)])
def test_the_warning_begins_60_seconds_before_the_room_runs_out(room_ft, due_s):
    cab = Cab().sees(room_ft, STOP)
    assert cab.due_s == approx(due_s) and cab.warning == (STOP if due_s < inf else None)


@pytest.mark.parametrize(("target", "needs_ft"), [(STOP, 1798), (LIMIT, 895)])
@pytest.mark.parametrize(("seconds", "due_s"), [(30, 131), (60, 161), (60.5, inf)])
def test_a_countdown_is_put_back_when_there_is_more_room(target, needs_ft, seconds, due_s):
    cab, ft_a_second = Cab(speed_fps=MPH_30), 22 if target.mph else 44
    cab.sees(needs_ft + 10 * ft_a_second, target)
    assert cab.sees(needs_ft + seconds * ft_a_second, target, now_s=101).due_s == approx(due_s)


@pytest.mark.parametrize("target", [STOP, LIMIT])
def test_a_far_target_costs_few_predictions(target):
    assert Cab().sees(9000, target).ruler.asked == (1 if target.mph else 2)


@pytest.mark.parametrize(("room_ft", "due_s"), [(2215, 160), (2215.5, inf)])
def test_the_warning_for_a_limit_begins_60_seconds_before_too(room_ft, due_s):
    assert Cab(speed_fps=MPH_30).sees(room_ft, LIMIT).due_s == due_s


def test_a_countdown_stays_true_for_a_train_that_begins_to_gather_speed():
    cab = Cab().sees(2538, STOP)
    evenly = cab.ruler.path
    cab.ruler.but(path=lambda delay_s, *rest: evenly(delay_s**2 / 9, *rest))
    assert cab.sees(2488, STOP, now_s=101).due_s == approx(110)


def test_a_managed_approach_is_shown_though_the_room_that_it_needs_does_not_grow():
    ruler = Ruler(speed_fps=10)
    steady = ruler.path()
    cab = Cab(ruler.but(path=lambda *_: steady)).sees(900, STOP)
    assert (cab.warning, cab.emergency_in_ft, cab.due_s) == (STOP, 500, inf)


def test_a_train_that_needs_no_more_room_later_than_now_is_not_warned():
    cab = Cab().sees(2538, STOP)
    steady = cab.ruler.path()
    cab.ruler.but(path=lambda *_: steady)
    assert cab.sees(2000.5, STOP, now_s=101).quiet
    assert cab.sees(2000, STOP, now_s=102).brake == "penalty"


def test_a_penalty_falls_due_between_reviews_and_lasts_until_it_is_released():
    cab = Cab().sees(2063, STOP)
    cab.tick(100.49)
    assert (cab.warning, cab.brake) == (STOP, None)
    cab.tick(100.5)
    assert (cab.warning, cab.brake) == (None, "penalty")
    assert cab.sees(9000, STOP, now_s=101).penalty == STOP
    cab.release()
    assert cab.quiet


@pytest.mark.parametrize("room_ft", [2538, 100])
def test_a_release_ends_a_warning_or_an_emergency(room_ft):
    cab = Cab().sees(room_ft, STOP)
    cab.release()
    assert cab.quiet


def test_a_warning_ends_with_its_target():
    assert Cab().sees(2538, STOP).sees(2488, now_s=101).quiet


@pytest.mark.parametrize(("emergency_s", "brake"), [(35.5, "penalty"), (36.5, "emergency")])
def test_a_penalty_that_falls_due_later_is_judged_from_then(emergency_s, brake):
    cab = Cab(Ruler().but(sigma_ft=400, emergency_s=10)).sees(3400, STOP)
    assert cab.due_s == approx(103)
    cab.ruler.emergency_s = emergency_s - 2.4
    cab.tick(103)
    assert cab.brake == brake


@pytest.mark.parametrize(
    ("room_ft", "brake"), [(895.5, None), (894.5, "penalty"), (465, "penalty"), (464, "emergency")]
)
def test_a_penalty_aims_at_a_limit_and_an_emergency_at_its_margin(room_ft, brake):
    assert Cab(speed_fps=MPH_30).sees(room_ft, LIMIT).brake == brake


@pytest.mark.parametrize(
    ("mph", "restricted", "brake"),
    [(17.9, False, None), (18, False, "penalty"), (15.9, True, None), (16, True, "penalty")],
)
def test_a_train_within_the_warning_margin_of_a_limit_may_enter_it(mph, restricted, brake):
    limit = Target(0, 15, "limit", restricted)
    assert Cab(speed_fps=mph * FPS_PER_MPH).sees(1, limit).brake == brake


def test_the_warning_is_for_the_target_that_falls_due_first():
    further, same = Target(0.01, 15, "further"), Target(0, 15, "same")
    assert Cab(speed_fps=MPH_30).sees(1000, further, LIMIT, same).warning == LIMIT
    assert Cab(speed_fps=MPH_30).sees(2000, LIMIT, STOP).warning == STOP


def test_a_limit_is_warned_for_while_another_is_still_far_off():
    assert Cab().sees(2000, Target(0, 1, "crawl"), Target(5, 15, "far")).warning.name == "crawl"


@pytest.mark.parametrize("braking", [{"penalty": True}, {"er_psi": 64.5}])
@pytest.mark.parametrize(
    ("target", "room_ft", "brake"),
    [(STOP, 1402, None), (STOP, 1401.5, "emergency"), (LIMIT, 465, None), (LIMIT, 464, "emergency")],
)  # fmt: skip
def test_a_full_application_is_followed_by_an_emergency_at_the_last_second(
    braking, target, room_ft, brake
):
    cab = Cab(speed_fps=MPH_30, **braking).sees(room_ft, target)
    assert (cab.brake, cab.penalty, cab.warning) == (brake, target if brake else None, None)


@pytest.mark.parametrize("braking", [{"penalty": True}, {"er_psi": 64}])
@pytest.mark.parametrize(("room_ft", "brake"), [(2038, None), (2037.5, "emergency")])
def test_no_emergency_follows_while_the_service_brake_will_do(braking, room_ft, brake):
    assert Cab(Ruler(**braking).but(emergency_s=45)).sees(room_ft, STOP).brake == brake


@pytest.mark.parametrize("sensed", [{"er_psi": 64.52}, {"er_psi": 64, "effort_klb": 0.5}])
def test_a_lighter_application_or_one_under_power_does_not_hold_off_the_penalty(sensed):
    assert Cab(**sensed).sees(2000, STOP).brake == "penalty"


@pytest.mark.parametrize(("mph", "brake"), [(19.9, None), (20, None), (20.01, "emergency")])
def test_a_limit_that_has_been_entered_needs_an_emergency_only_above_its_margin(mph, brake):
    assert Cab(speed_fps=mph * FPS_PER_MPH, penalty=True).sees(-50, LIMIT).brake == brake


def test_an_emergency_keeps_the_name_of_the_penalty_and_outlasts_its_cause():
    cab = Cab().sees(2000, STOP).sees(100, LIMIT, now_s=101)
    assert (cab.penalty, cab.brake) == (STOP, "emergency")
    assert cab.sees(9000, now_s=102).brake == "emergency"


def test_an_emergency_is_for_a_target_that_is_both_missed_and_out_of_time():
    cab = Cab(speed_fps=MPH_30, penalty=True).sees(400, LIMIT, Target(0.2, 0, "stop"))
    assert cab.penalty == LIMIT


@pytest.mark.parametrize("trouble", [{"pipe_blocked": True}, {"steps": LONGEST_STOP_STEPS}])
def test_any_penalty_that_will_not_stop_the_train_asks_for_an_emergency(trouble):
    cab = Cab(penalty=True)
    assert cab.sees(0).quiet
    cab.ruler.but(**trouble)
    assert cab.sees(0).emergency
    cab.ruler.sensed.penalty = False
    assert cab.sees(0).quiet


@pytest.mark.parametrize(
    ("sensed", "room_ft", "brake"),
    [({}, 100, None), ({"effort_klb": 0.5}, 3037, "penalty"), ({"effort_klb": 0.5}, 3038, None), ({"bail": True}, 3037, "penalty")],
)  # fmt: skip
def test_a_penalty_ends_the_power_and_the_bail_in_an_emergency(sensed, room_ft, brake):
    assert Cab(emergency=True, **sensed).sees(room_ft, STOP).brake == brake


@pytest.mark.parametrize("target", [STOP, LIMIT])
@pytest.mark.parametrize(("room_ft", "brake"), [(1499.5, "penalty"), (1500, None)])
def test_near_a_target_it_ends_them_at_once_since_the_train_may_have_parted(target, room_ft, brake):
    assert Cab(emergency=True, effort_klb=300, speed_fps=5).sees(room_ft, target).brake == brake


def test_an_emergency_from_the_train_line_does_not_end_a_penalty():
    cab = Cab(bail=True).sees(2000, STOP)
    cab.ruler.sensed.emergency = True
    assert cab.sees(9000, STOP).penalty == STOP


@pytest.mark.parametrize(
    ("mph", "room_ft", "freight", "managed"),
    [(9.4, 999, True, True), (9.6, 999, True, False), (9, 1000, True, False), (9, 999, False, False)],
)  # fmt: skip
def test_a_freight_under_10_mph_and_1000_ft_is_managed(mph, room_ft, freight, managed):
    cab = Cab(freight=freight, speed_fps=mph * FPS_PER_MPH).sees(room_ft, STOP)
    assert (cab.emergency_in_ft is not None) == managed


@pytest.mark.parametrize(("fps", "feet", "due_s"), [(10, 600, 160), (1, 870, inf)])
def test_a_managed_approach_shows_the_feet_to_an_emergency_however_far_off(fps, feet, due_s):
    cab = Cab(speed_fps=fps).sees(938, STOP)
    assert (cab.warning, cab.emergency_in_ft, cab.due_s) == (STOP, feet, due_s)


@pytest.mark.parametrize(
    ("room_ft", "brake"), [(338.5, None), (338, "emergency"), (100, "emergency")]
)
def test_a_managed_approach_ends_in_an_emergency_with_a_penalty(room_ft, brake):
    cab = Cab(speed_fps=10).sees(room_ft, STOP)
    assert (cab.brake, cab.penalty, cab.emergency_in_ft) == (
        (brake, STOP, None) if brake else (None, None, 0.5)
    )


def test_a_limit_that_falls_due_before_a_managed_stop_gets_only_a_penalty():
    cab = Cab(speed_fps=MPH_9).sees(400, Target(0, 1, "crawl"), Target(0.1, 0, "stop"))
    assert (cab.penalty.name, cab.brake) == ("crawl", "penalty")


def test_the_curve_ends_where_the_penalty_is_due_to_a_tenth_of_a_foot():
    curve = curve_of(Ruler(speed_fps=50.0033), RULES)
    assert (curve.stopping_ft, curve.warning_ft, curve.path.tolist()) == (
        2038.1,
        5038.3,
        [[0, 50], [1019.1, 25], [2038.1, 0]],
    )


@pytest.mark.parametrize("braking", ["penalty", "emergency"])
def test_under_a_safety_application_the_curve_is_the_stop_itself(braking):
    assert curve_of(Ruler(**{braking: True}), RULES)[:2] == (2025, 2025)


def test_a_standing_train_has_a_curve_of_one_point():
    curve = curve_of(Ruler(speed_fps=0.0), RULES)
    assert (curve.stopping_ft, curve.warning_ft, curve.path.tolist()) == (0, 0, [[0, 0]])


@pytest.mark.parametrize(("steps", "points"), [(39, 39), (40, 21), (900, 41)])
def test_a_long_curve_is_thinned_to_about_40_points(steps, points):
    assert len(curve_of(Ruler().but(steps=steps), RULES).path) == points


@pytest.mark.parametrize(
    ("fps", "feet"), [(35, 175), (20, 275), (5, 300), (10, 300), (50, 0), (51, -100)]
)
def test_a_path_is_slowed_where_it_last_falls_to_the_speed(fps, feet):
    assert (
        slowed_at_ft(np.array([[0, 15], [100, 50], [200, 30], [250, 30], [300, 10.0]]), fps) == feet
    )

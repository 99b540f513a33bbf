"""PTC holds a train to each indication, and to no more than that."""

import pytest

from hil.files.scenario.loading import scenario_from
from hil.run.run import virtual_run

LINE = """
format = 1
name = "Aspects"
note = "Invented."
from_mp = 0.0
to_mp = 20.0
speed = [{{ from_mp = 0.0, to_mp = 20.0, mph = 60 }}]
track = [{{ id = "main", from_mp = 0.0, to_mp = 20.0 }}, {{ id = "side", from_mp = {low}, to_mp = {high} }}]
switch = [{{ id = "X", mp = {X}, track = "main", facing = "{way}", reverse = "side", mph = 25 }}]
signal = [
    {{ id = "A", mp = {A}, direction = "{way}", four_aspect = true }},
    {{ id = "B", mp = 10.0, direction = "{way}", kind = "permissive", plate = true }},
    {{ id = "C", mp = {C}, direction = "{way}" }},
]
"""
A, B, X, C = -0.8, 0.0, 0.05, 2.0  # miles beyond MP 10


def hold(name, aspect, **when):
    return {"signal": {"id": name, "aspect": aspect}} | (when or {"at_s": 0})


def silence(name, **when):
    return {"fault": {"kind": "wayside_silent", "id": name}} | (when or {"at_s": 0})


REVERSED = {"at_s": 0, "switch": {"id": "X", "position": "reverse"}}
STOP_AND_PROCEED = hold("B", "stop and proceed")
STOPS = {"at_s": 1, "set": {"independent": 1}}
GOES = {"when": "speed_mph == 0", "after_s": 4, "set": {"independent": 0, "throttle": 2}}


class Trip:
    """A light engine, run until it is enforced to a stand or has gone far enough."""

    def __init__(self, folder, sign):
        self.sign, self.line = sign, folder / "line.toml"
        self.way = "increasing" if sign > 0 else "decreasing"
        low, high = sorted((self.mp(X), self.mp(9)))
        places = {"A": self.mp(A), "C": self.mp(C), "X": self.mp(X)}
        self.line.write_text(LINE.format(way=self.way, low=low, high=high, **places))

    def mp(self, miles):
        return round(10 + self.sign * miles, 4)

    def beyond(self, miles):
        return f"head_mp {'>' if self.sign > 0 else '<'} {self.mp(miles)}"

    def __call__(self, from_miles, mph, *steps, to_miles=0.1):
        start = {"milepost": self.mp(from_miles), "direction": self.way, "speed_mph": mph}
        keys = {
            "format": 1,
            "territory": str(self.line),
            "consist": "light-engine",
            "duration_s": 400,
        }
        self.run = run = virtual_run(scenario_from(keys | {"start": start, "step": list(steps)}))
        train, self.mph_at_b, self.mph_at_x = run.world.train, None, None
        while run.cycle():
            self.miles, mph = self.sign * (train.head_mp - 10), abs(train.gauges.speed_mph)
            if self.mph_at_b is None and self.miles > B:
                self.mph_at_b = mph
            if self.mph_at_x is None and self.miles > X:
                self.mph_at_x = mph
            if self.miles > to_miles or (mph == 0 and train.drive.penalty):
                break
        self.enforced = [
            each.removeprefix("PTC enforced: ") for each in self.told("ptc_enforcement")
        ]
        return self

    def told(self, kind):
        return [each.text for each in self.run.events if each.kind == kind]


@pytest.fixture(params=[1, pytest.param(-1, marks=pytest.mark.long)])
def trip(request, tmp_path):
    return Trip(tmp_path, request.param)


def test_approach_medium_is_enforced_at_the_next_signal(trip):
    trip(A - 0.05, 55, hold("C", "stop"))
    assert trip.told("signal_passed")[0] == "Passed A at approach_medium"
    assert trip.enforced == ["40 mph at B"] and (trip.mph_at_b or 0) <= 45


def test_approach_medium_is_kept_to_at_40_mph_and_binds_no_further(trip):
    faster = {"when": trip.beyond(B), "set": {"throttle": 4}}
    trip(A - 0.05, 41, hold("A", "approach medium"), faster, to_miles=0.5)
    assert not trip.enforced and trip.run.row["speed_mph"] > 46


def test_an_approach_passed_at_track_speed_brings_no_penalty(trip):
    trip(A + 0.3, 58, hold("C", "stop"))
    assert trip.told("signal_passed") == ["Passed B at approach"]
    assert not trip.enforced and trip.mph_at_b > 50


@pytest.mark.long
@pytest.mark.parametrize(
    ("first", "then", "enforced"),
    [("clear", "approach medium", True), ("approach medium", "clear", False)],
)
def test_a_signal_that_changes_in_front_of_the_train_counts_as_it_was_passed(
    trip, first, then, enforced
):
    trip(A - 0.2, 55, hold("A", first), hold("A", then, when=trip.beyond(A - 0.03)))
    assert trip.enforced == ["40 mph at B"] * enforced


@pytest.mark.long
def test_approach_medium_outlasts_the_silence_of_its_signal(trip):
    trip(A - 0.05, 55, hold("A", "approach medium"), silence("A", when=trip.beyond(A + 0.05)))
    assert trip.enforced == ["40 mph at B"]


@pytest.mark.long
@pytest.mark.parametrize(("mph", "enforced"), [(50, ["25 mph limit"]), (25, [])])
@pytest.mark.parametrize(
    ("at_c", "at_b"), [("clear", "diverging_clear"), ("stop", "diverging_approach")]
)
def test_a_diverging_route_is_taken_at_the_turnout_s_speed(trip, mph, enforced, at_c, at_b):
    trip(A - 0.02, mph, REVERSED, hold("C", at_c))
    assert trip.enforced == enforced
    assert trip.told("signal_passed") == ["Passed A at approach_diverging", f"Passed B at {at_b}"]
    assert (trip.mph_at_x or 0) <= 30


@pytest.mark.long
def test_diverging_approach_is_followed_by_a_stop_at_the_next_signal(trip):
    trip(-0.1, 25, REVERSED, hold("C", "stop"), {"at_s": 0, "set": {"throttle": 1}}, to_miles=3)
    assert trip.enforced == ["stop signal C"] and trip.miles < C


def test_stop_and_proceed_cannot_be_passed_without_a_stop(trip):
    trip(-0.1, 8, STOP_AND_PROCEED)
    assert trip.enforced == ["stop and proceed B"] and trip.miles < B


def test_after_a_stop_it_needs_no_permission_and_restricted_speed_follows(trip):
    other = {"id": "T", "milepost": trip.mp(1.9), "direction": trip.way, "length_ft": 500}
    faster = {"when": trip.beyond(0.03), "set": {"throttle": 8}}
    trip(-0.03, 3, {"at_s": 0, "train": other}, STOPS, GOES, faster, to_miles=1)
    assert trip.told("signal_passed") == ["Passed B at stop_and_proceed"]
    assert trip.enforced == ["over the 20 mph limit"]
    assert not any("PERMISSION" in each for each in trip.told("ptc_prompt"))


@pytest.mark.long
def test_a_stop_far_from_the_signal_does_not_count(trip):
    eases = {"when": "speed_mph > 12", "set": {"throttle": 0}}
    trip(-0.35, 3, STOP_AND_PROCEED, STOPS, GOES, eases)
    assert trip.enforced == ["stop and proceed B"] and trip.miles < B


@pytest.mark.long
def test_a_stop_made_before_the_signal_dropped_does_not_count(trip):
    drops = hold("B", "stop and proceed", when="speed_mph > 10")
    trip(-0.2, 3, STOPS, GOES, drops | {"set": {"throttle": 0}})
    assert trip.enforced == ["stop and proceed B"] and trip.miles < B


@pytest.mark.long
@pytest.mark.parametrize(
    ("change", "cause"),
    [(hold("B", "stop", at_s=20), "stop signal B"), (silence("B", at_s=20), "unknown signal B")],
)
def test_a_stop_does_not_pass_a_signal_that_then_shows_stop_or_falls_silent(trip, change, cause):
    eases = {"when": "speed_mph > 10", "set": {"throttle": 0}}
    trip(-0.2, 3, STOP_AND_PROCEED, STOPS, GOES, change, eases)
    assert trip.enforced == [cause] and trip.miles < B

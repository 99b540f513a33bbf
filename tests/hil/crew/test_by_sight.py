"""The automatic engineer on short stretches of Tulsa, with the examiner aboard."""

from pathlib import Path

import pytest

from hil.examiner.live import LiveExaminer
from hil.files.scenario.condition import parse_condition
from hil.files.scenario.file import Step
from hil.files.scenario.loading import scenario_from
from hil.run.run import virtual_run
from onboard.units import FT_PER_MILE

long = pytest.mark.long


class Trip:
    def __init__(self, consist, milepost, *steps, **start):
        start = {"milepost": milepost, "ptc": "cut_out"} | start
        file = {"format": 1, "territory": "tulsa", "consist": consist, "engineer": "auto"}
        steps = [each if {"when", "at_s"} & {*each} else {"at_s": 0} | each for each in steps]
        scenario = scenario_from(file | {"duration_s": 9000, "start": start, "step": steps}, Path())
        self._live = LiveExaminer(scenario)
        self.run = virtual_run(scenario, self._live)

    def __getitem__(self, column):
        return self.run.row[column]

    def until(self, condition, within_s=900):
        """Returns the highest speed on the way. There may be no finding."""
        holds, top_mph = parse_condition(condition), 0.0
        for _ in range(within_s):
            self.run.advance(1)
            top_mph = max(top_mph, self["speed_mph"])
            assert [each.text for each in self._live.examiner.findings] == []
            if holds(self.run.row):
                return top_mph
        raise AssertionError(f"not {condition}: MP {self['head_mp']:.3f}, {self['speed_mph']} mph")

    def stops_short_of(self, mp):
        """Returns by how many feet."""
        self.until("speed_mph > 1")
        self.until("speed_mph == 0 and reverser == neutral")
        return (mp - self["head_mp"]) * FT_PER_MILE

    def do(self, **step):
        self.run.script.do(Step(at_s=0, **step))

    def heard(self, kind):
        return [each.text for each in self.run.events if each.kind == kind]


def signal(name, aspect):
    return {"signal": {"id": name, "aspect": aspect}}


@pytest.mark.parametrize(
    "hidden",
    [
        pytest.param(signal("W4109", "stop"), id="signal"),
        pytest.param({"train": {"id": "T", "milepost": 411.0, "length_ft": 528}}, id="train", marks=long),
    ],
)  # fmt: skip
def test_what_is_out_of_sight_changes_nothing_until_it_is_seen(hidden):
    start = {"speed_mph": 10, "visibility_ft": 500}
    trips = Trip("light-engine", 410.73, **start), Trip("light-engine", 410.73, hidden, **start)
    while (410.9 - trips[0]["head_mp"]) * FT_PER_MILE > 520:
        for trip in trips:
            trip.run.advance(1)
        assert trips[0].run.world.stand.controls == trips[1].run.world.stand.controls
    assert trips[0]["t_s"] > 15
    for trip in trips:
        trip.run.advance(75)
    assert trips[1]["speed_mph"] == 0 < trips[0]["speed_mph"]


@long
@pytest.mark.parametrize(("consist", "sight_ft"), [("manifest", 500), ("passenger", 250)])
def test_in_fog_it_waits_within_sight_of_a_stop_signal(consist, sight_ft):
    trip = Trip(consist, 410.5, signal("W4109", "stop"), speed_mph=15, visibility_ft=sight_ft)
    trip.until("speed_mph == 0 and next_signal == stop and reverser == neutral")
    trip.do(**signal("W4109", "clear"))
    trip.until("head_mp > 410.92")


@long
@pytest.mark.parametrize("ptc", ["cut_out", "active"])
def test_it_stops_and_proceeds_and_stops_short_of_the_train_ahead(ptc):
    ahead = {"train": {"id": "T", "milepost": 418.8, "length_ft": 528}}
    ahead |= signal("W4184", "stop_and_proceed")
    trip = Trip("local", 418.0, ahead, speed_mph=15, visibility_ft=600, ptc=ptc)
    trip.until("head_mp > 418.45")
    assert trip.heard("signal_passed") == ["Passed W4184 at stop_and_proceed"]
    assert 100 < trip.stops_short_of(418.7) < 600
    trip.do(train={"id": "T", "milepost": 418.8, "length_ft": 528, "speed_mph": 6})
    trip.until("head_mp > 418.95")


@long
@pytest.mark.parametrize("consist", ["grain", "passenger"])
def test_in_yard_limits_it_stops_short_of_a_train_in_fog(consist):
    ahead = {"train": {"id": "T", "milepost": 426.9, "length_ft": 528}}
    trip = Trip(consist, 426.5, ahead, visibility_ft=500)
    assert 100 < trip.stops_short_of(426.8) < 500


@long
def test_it_asks_about_a_red_flag_only_once_it_has_seen_it():
    flag = {"flag": {"id": "F", "mp": 426.7, "colour": "red"}}
    trip = Trip("manifest", 426.5, flag, speed_mph=5, visibility_ft=500)
    trip.until("head_mp > 426.6")
    assert not trip.heard("permission")
    trip.until("head_mp > 426.72")
    assert trip.heard("permission") and trip.heard("flag_passed")


@long
def test_after_an_approach_in_fog_it_slows_at_once_and_stops_at_the_next():
    trip = Trip("passenger", 430.7, signal("W4347", "stop"), speed_mph=20, visibility_ft=500)
    assert trip.until("head_mp > 432.8") > 45
    trip.until("speed_mph < 40", within_s=40)
    assert trip.until("speed_mph == 0 and next_signal == stop") < 40


@long
def test_it_takes_a_turnout_at_its_speed_when_only_the_signals_tell_of_it():
    crossover = {"switch": {"id": "G423-02", "position": "reverse"}}
    trip = Trip("passenger", 422.6, crossover, speed_mph=15, visibility_ft=300)
    trip.until("head_mp > 423.045")
    assert trip.until("head_mp > 423.15") <= 10 and trip["track"] == "south"


@long
def test_it_keeps_to_a_slow_order_a_work_zone_and_its_authority_from_its_papers():
    trip = Trip(
        "local", 409.0,
        {"bulletin": {"id": "SO", "from_mp": 409.6, "to_mp": 409.7, "mph": 10}},
        {"bulletin": {"id": "WZ", "kind": "work_zone", "from_mp": 409.9, "to_mp": 410.0}},
        {"authority": {"from_mp": 408.4, "to_mp": 410.4}},
        speed_mph=20,
    )  # fmt: skip
    trip.until("head_mp > 409.6")
    assert trip.until("head_mp > 409.7") <= 10
    assert 0 < trip.stops_short_of(410.4) < 1400


@long
@pytest.mark.parametrize("ptc", ["cut_out", "active"])
def test_it_stops_to_copy_a_directive(ptc):
    order = {"bulletin": {"id": "SO", "from_mp": 412.0, "to_mp": 412.1, "mph": 10}}
    trip = Trip("manifest", 409.4, {"at_s": 5, "directive": order}, speed_mph=25, ptc=ptc)
    trip.until("speed_mph == 0")
    trip.until("speed_mph > 5")
    assert "SO" in trip.run.world.railroad.bulletins


@long
@pytest.mark.parametrize("consist", ["manifest", "passenger"])
def test_after_an_alarm_it_has_the_train_inspected_and_goes_on(consist):
    fault = {"fault": {"kind": "hot_bearing", "car": 2}}
    trip = Trip(consist, 414.9, fault, speed_mph=38, ptc="active")
    trip.until("speed_mph == 0")
    trip.until("speed_mph > 1")
    assert trip.heard("inspected") and trip.until("speed_mph > 4 or t_s > 800") <= 4  # CSX 4105


@long
@pytest.mark.parametrize("kind", ["detector_silent", "eot_battery_dead"])
def test_it_slows_to_thirty_after_a_silent_detector_or_without_telemetry(kind):
    trip = Trip("local", 414.7, {"at_s": 5, "fault": {"kind": kind}}, speed_mph=38, ptc="active")
    trip.until("head_mp > 416.5")
    assert trip.until("head_mp > 417") <= 30


@long
@pytest.mark.parametrize(
    "fault", [{"kind": "office_outage"}, {"kind": "device_silent", "device": "office"}]
)
def test_when_ptc_is_lost_it_stops_and_cuts_out_with_permission_and_goes_on(fault):
    trip = Trip("local", 409.0, {"at_s": 5, "fault": fault}, speed_mph=25, ptc="active")
    trip.until("ptc_state == cut_out")
    assert trip["speed_mph"] == 0 and trip.heard("reported") and trip.heard("permission")
    trip.until("speed_mph > 10")


@long
@pytest.mark.parametrize("due", ["class_3", "class_1", "air_flow", "end_of_train", "leakage"])
def test_it_makes_the_brake_test_that_is_due_before_it_leaves(due):
    trip = Trip("local", 409.0, tests_due=[due], ptc="active")
    trip.until("speed_mph > 0.5", within_s=2000)
    assert len(trip.heard("certificate")) == 1


@long
def test_it_makes_a_light_engine_s_standing_test():
    trip = Trip("light-engine", 409.0, tests_due=["locomotive_standing"])
    trip.until("speed_mph > 10")
    assert len(trip.heard("certificate")) == 1


@long
def test_it_leaves_the_handles_to_a_script_that_makes_the_test():
    trip = Trip(
        "local", 409.0,
        {"ask": "class_3", "set": {"automatic": "release"}},
        {"at_s": 30, "set": {"automatic": 20}},
        {"at_s": 90, "set": {"automatic": "release"}},
        tests_due=["class_3"],
    )  # fmt: skip
    trip.until("speed_mph > 0.5")
    assert len(trip.heard("certificate")) == 1

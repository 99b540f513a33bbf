"""The conductor's switching jobs. Every consist here is invented."""

from itertools import pairwise

import pytest

from hal.files.bad_input import BadInput
from hil.railroad.switching_calls import CAR_FT, SWITCHING_CALL, Call, heard, words
from hil.railroad.work_places import placed
from hil.run.snapshot import Snapshot
from onboard.units import FT_PER_MILE
from tests.switching_crew import HELD, Switching

WEST = {"direction": "decreasing"}
long = pytest.mark.long


@pytest.fixture
def at(tmp_path):
    (tmp_path / "cars.csv").write_text("kind,count,tons,length_ft\nhopper,3,40,50\n")
    return lambda milepost, *work, **keys: Switching(tmp_path, milepost, *work, **keys)


def cut(milepost, track, consist="cars.csv"):
    return [
        {"id": "C1", "consist": consist, "milepost": milepost, "track": track, "hand_brakes": 2}
    ]


def calls(crew):
    return [heard(each) for each in crew.texts(SWITCHING_CALL)]


def vehicles(crew):
    return crew.texts("makeup")[-1].removeprefix("Vehicles now: ")


def called(crew, name, joint=False):
    return lambda: (call := crew.listen()) and call.name == name and call.joint == joint


@pytest.mark.parametrize(
    "call",
    [
        Call("back", 10),
        Call("ahead", 1),
        Call("back", 0.4, joint=True),
        Call("set_brakes", 26),
        *map(Call, ["stop", "slack", "stretch", "three_step", "clear", "release", "done"]),
    ],
)
def test_a_call_is_heard_as_it_was_meant(call):
    assert heard(words(call)) == call
    assert heard(f"Not {words(call)}") is None


@pytest.mark.parametrize(
    "work, cause",
    [
        ({}, "this work is nothing"),
        ({"set_out": 1, "pick_up": "C1"}, "both set_out and pick_up"),
        ({"set_out": [3, 2]}, "set_out cannot be"),
        ({"set_out": 7}, "there is no car 7"),
        ({"set_out": 1, "track": "elevater"}, "there is no track"),
        ({"pick_up": "C9"}, "there is no cut"),
        ({"shove_to_mp": 3.0, "track": "mill"}, "no track at milepost 3 named"),
        ({"double_to_mp": 30}, "no track at milepost 30"),
    ],
)
def test_a_work_order_that_makes_no_sense_is_refused_as_it_is_read(at, work, cause):
    with pytest.raises(BadInput, match=cause):
        at(1.0, work)


def test_the_chart_says_where_to_stop_for_each_item(at):
    order = {"set_out": 1}, {"pick_up": "C1"}, {"set_out": "bad_order"}, {"double_to_mp": 14.7}
    world = at(1.0, *order, cut=cut(6.0, "storage")).world
    stops = [each.stop_at_mp for each in placed(world.scenario.file, world.railroad.database, 369)]
    assert stops == pytest.approx([4 - 400 / FT_PER_MILE, 6.5 - 400 / FT_PER_MILE, None, 13.0])


@pytest.mark.parametrize(
    "job, milepost, work, keys, reason",
    [
        ("set_out", 4.5, {"set_out": 1, "track": "mill"}, {}, "the switch to mill faces us"),
        ("pick_up", 4.5, None, {"cut": cut(4.8, "mill")}, "the switch to mill faces us"),
        ("set_out", 3.9, {"set_out": [1, 22], "track": "elevator"}, {"consist": "local"}, "too short"),
        ("set_out", 3.9, {"set_out": 1, "track": "elevator"}, {"cut": cut(3.91, "elevator")}, "occupied"),
        ("set_out", 3.9, {"set_out": 8}, {"cut": cut(6.0, "storage")}, "there is no car 8"),
        ("set_out", 3.9, None, {}, "no car has been found defective"),
        ("set_out", 0.5, {"set_out": 1}, {}, "at MP 4.00. Stop short of it"),
        ("pick_up", 6.4, {"pick_up": "C1", "cars": 4}, {"cut": cut(6.0, "storage")}, "only 3 cars"),
        ("pick_up", 3.0, None, {"cut": cut(3.2, "main")}, "no clear way"),
        ("shove", 3.0, {"shove_to_mp": 2.0}, {"cut": cut(2.5, "main")}, "no clear way"),
        ("shove", 3.0, {"shove_to_mp": 3.5}, {}, "not behind us"),
        ("shove", 3.0, None, {}, "no shove on it"),
        ("double", 17.0, None, {}, "no summit"),
        ("recouple", 3.0, None, {}, "in one piece"),
        ("line_switch", 1.0, None, {}, "no hand switch"),
        ("move_eot", 3.0, None, {}, "on the rear already"),
    ],
)  # fmt: skip
def test_what_cannot_be_done_is_refused_with_the_reason(at, job, milepost, work, keys, reason):
    crew = at(milepost, *filter(None, [work]), **keys)
    crew.do(ask=job)
    assert crew.job is None
    assert reason in crew.world.radio.last_words


def test_an_item_that_is_refused_again_gives_way_to_the_next(at):
    crew = at(3.92, {"set_out": 2, "track": "mill"}, {"set_out": 3, "track": "elevator"})
    crew.do(ask="set_out")
    assert crew.job is None
    crew.do(ask="set_out")
    assert crew.job == "set_out" and "car 3" in crew.world.radio.last_words


@long
def test_a_tagged_car_takes_its_speed_limit_with_it_and_leaves_the_other_s(at):
    crew = at(3.92, {"set_out": 2})
    crew.do(fault={"kind": "hot_bearing", "car": 2})
    crew.do(fault={"kind": "flat_wheel", "car": 4})
    assert crew.ask("inspect") and crew.run.row["equipment_mph"] == 4
    assert crew.ask("set_out") and crew.run.row["equipment_mph"] == 10


def test_cars_deep_in_a_long_track_are_within_reach_of_its_switch(at):
    crew = at(6.42, cut=cut(5.6, "storage"))
    crew.do(ask="pick_up")
    assert crew.world.radio.last_words == "We will pick up 3 cars from storage."


def test_a_shove_is_counted_down_to_its_place_from_the_point(at):
    crew = at(3.0, {"shove_to_mp": 2.88})
    crew.ask("shove", until=called(crew, "back"))
    assert (crew.run.row["ground_job"], crew.run.row["ground_call"]) == ("shove", "back")
    assert crew.run.row["ground_cars"] == 5
    assert crew.world.now_s > 369 / 5  # he walked to the rear first
    given = []

    def note():
        if (call := crew.listen()).cars and (crew.called_at_ft, call.cars) not in given:
            given.append((crew.called_at_ft, call.cars))
        return call.name == "stop"

    crew.go_on(note)
    for (was_ft, cars), (now_ft, _) in pairwise(given):
        assert abs(now_ft - was_ft) < cars * CAR_FT / 2  # Frisco 1120
    assert len(given) > 5
    assert crew.world.train.rear_mp == pytest.approx(2.88, abs=10 / FT_PER_MILE)


@long
@pytest.mark.parametrize("rules, psi", [("csx", 26), ("cp", 35)])
def test_cars_are_set_out_of_the_middle_by_the_book(at, rules, psi):
    crew = at(3.92, {"set_out": [3, 4]}, rules=rules)
    assert crew.ask("set_out")
    railroad, (left,) = crew.world.railroad, crew.world.yard.cuts.values()
    assert vehicles(crew) == "train 1 to 3, train 6 to 7"
    assert [(leg.track, leg.to_mp < 3.95) for leg in left.footprint.legs] == [("elevator", True)]
    assert "2 hand brakes on; its air is out" in crew.texts("cut_left")[-1]
    assert crew.texts("radio").count("The hand brakes hold.") == 2
    assert railroad.derails.on["Elevator"]
    assert railroad.position(railroad.database.territory.switch[0]) == "normal"
    after = calls(crew)[[each.joint for each in calls(crew)].index(True) - 1 :]
    assert [each for each in after if not each.joint] == [
        Call("stop"), Call("stop"), Call("stretch"), Call("stop"), Call("set_brakes", psi),
        Call("three_step"), Call("clear"), Call("done"),
    ]  # fmt: skip
    assert crew.texts("angle_cock")[-1].startswith("Eased open")
    assert crew.texts("test_due")[0].startswith("class_3")


def make_test(crew, name):
    crew.set(automatic="release")
    crew.do(ask=name)
    while crew.job and crew.run.advance(1):
        if "20 psi" in crew.run.row["radio"]:
            crew.set(automatic=20)
        elif "Release them" in crew.run.row["radio"]:
            crew.set(automatic="release")
    crew.run.advance(1)
    return crew.texts("certificate", "test_failed", "test_void")[-1]


@long
def test_cars_picked_up_go_behind_the_engine_and_then_pass_their_test(at):
    crew = at(5.58, {"pick_up": "C1", "cars": 2}, cut=cut(5.6, "storage", "local"), start=WEST)
    assert crew.ask("pick_up")
    assert vehicles(crew) == "train 1, C1 1 to 4, train 2 to 7"  # with its two dead locomotives
    assert crew.world.yard.cuts["C1"].train.consist.cars == 20
    assert crew.texts("test_due")[0].startswith("class_1")
    assert "Class I brake test passed" in make_test(crew, "class_1")


@long
def test_bad_order_cars_go_into_one_track_and_the_device_to_the_new_rear(at):
    crew = at(3.92)
    crew.do(ground={"cut_out_car": 2})
    crew.do(ground={"cut_out_car": 6})
    assert crew.ask("set_out")
    assert vehicles(crew) == "train 1 to 2, train 4 to 6"
    assert [each.train.consist.cars for each in crew.world.yard.cuts.values()] == [2]
    assert "Class III brake test passed" in make_test(crew, "class_3")
    assert crew.run.row["eot_psi"] > 60


@long
def test_a_hill_is_doubled_and_the_train_is_in_its_old_order(at):
    crew = at(14.05, start={"set": {"independent": 1, "automatic": 20}})
    assert crew.ask("double")
    assert (vehicles(crew), crew.world.yard.cuts) == ("train 1 to 7", {})
    assert crew.world.train.rear_mp > 14.3


@long
def test_a_train_that_broke_in_two_is_put_together(at):
    crew = at(3.0)
    crew.world.train.bodies[3].knuckle_n = 1000.0
    crew.set(reverser="forward", throttle=2, independent=0)
    crew.run.advance(20)
    crew.set(automatic="emergency", **HELD)
    crew.run.advance(20)
    crew.do(ask="set_out")
    assert "must be put together first" in crew.world.radio.last_words
    assert crew.ask("recouple")
    assert vehicles(crew) == "train 1 to 7"
    assert "Class III brake test passed" in make_test(crew, "class_3")


@long
def test_a_switch_is_lined_and_lined_back_once_it_is_passed(at):
    crew = at(5.47)
    switch = next(each for each in crew.world.railroad.database.territory.switch if each.mp == 5.5)
    assert crew.ask("line_switch")
    crew.set(reverser="forward", throttle=1, independent=0)
    while crew.world.train.rear_mp < 5.51:
        crew.run.advance(1)
    crew.set(**HELD)
    crew.run.advance(30)
    assert crew.run.row["track"] == "storage"
    assert crew.ask("line_switch")
    assert crew.world.railroad.position(switch) == "normal"


@long
def test_a_power_switch_is_the_dispatchers_to_refuse_or_to_line(at):
    crew = at(10.62, {"shove_to_mp": 10.4, "track": "siding"})
    crew.do(dispatcher={"answers": "refuse"})
    assert crew.ask("shove")
    assert crew.said("the dispatcher will not line switch East Siding")
    crew.do(dispatcher={"answers": "when_safe"}, signal={"id": "W10", "aspect": "stop"})
    assert crew.ask("shove")
    assert crew.texts("permission") == [
        "The dispatcher gave permission to pass the stop signal (W10)"
    ]
    assert crew.world.railroad.footprint.legs[0].track == "siding"


@long
def test_an_engineer_who_never_answers_is_told_what_is_awaited_and_then_given_up(at):
    crew = at(3.92, {"set_out": 1}, start={"set": {"independent": 1, "reverser": "forward"}})
    crew.do(ask="set_out")
    crew.run.advance(700)
    assert calls(crew).count(Call("three_step")) > 10
    assert crew.said("I am waiting for three-step")
    assert (crew.job, crew.run.row["ground_call"], crew.world.train.hand_brakes) == (None, "", 0)


@long
def test_he_gets_out_when_three_step_is_broken_and_asks_for_it_again(at):
    crew = at(3.92, {"set_out": 1})
    crew.ask("set_out", until=lambda: crew.world.ground_crew.switcher.conductor.protected)
    crew.set(reverser="forward")
    crew.run.advance(25)
    assert crew.said("I am getting out")
    assert calls(crew)[-2:] == [Call("stop"), Call("three_step")]
    assert crew.world.train.hand_brakes == 0


@long
def test_a_move_the_wrong_way_is_stopped_and_a_silent_radio_is_not_heard(at):
    crew = at(3.0, {"shove_to_mp": 2.8})
    crew.ask("shove", until=called(crew, "back"))
    crew.set(reverser="forward", throttle=1, independent=0)
    crew.run.advance(15)
    assert crew.said("the wrong way") and calls(crew)[-1] == Call("stop")
    crew.do(fault={"kind": "ground_radio_silent"})
    before = crew.texts("radio")
    crew.go_on(most_s=60)
    assert crew.texts("radio") == before
    crew.do(clear="ground_radio_silent")
    assert crew.go_on() and crew.texts("work_done")


@long
def test_a_job_goes_on_after_a_cancel_and_a_copy_made_in_mid_job_does_the_same(at):
    crew = at(3.92, {"set_out": 3})
    crew.ask("set_out", until=called(crew, "back"))
    crew.do(ask="cancel")
    crew.run.advance(0.2)
    assert calls(crew)[-1] == Call("stop")
    crew.set(**HELD)
    crew.run.advance(200)
    crew.ask("set_out", until=called(crew, "back", joint=True))
    copy = Snapshot(crew).thaw()
    assert crew.go_on() and copy.go_on()
    assert crew.said("where we left off")
    assert vehicles(crew) == "train 1 to 3, train 5 to 7"
    assert copy.run.events == crew.run.events


@long
def test_a_hard_joint_is_remarked_on_and_cars_taken_at_the_rear_get_the_device(at):
    crew = at(3.0, cut=cut(2.8, "main"))
    crew.ask("pick_up", until=called(crew, "back"))
    crew.set(reverser="reverse", throttle=2, independent=0)
    while not crew.texts("coupled"):
        crew.run.advance(0.5)
        crew.set(throttle=int(crew.run.row["speed_mph"] < 5))
    assert crew.go_on()
    assert crew.said("That joint was too hard")
    assert vehicles(crew) == "train 1 to 7, C1 3 to 1"
    assert crew.world.train.pipework.has_device

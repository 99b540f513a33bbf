"""Cuts of cars, and trains that part and join. Every consist here is invented."""

import numpy as np
import pytest

from hal.files.bad_input import BadInput
from hil.examiner.live import LiveExaminer
from hil.files.consists.switched import consist_told, makeup_words
from hil.files.scenario.actions import GroundWork
from hil.files.scenario.loading import checked_step, scenario_from
from hil.recording.debrief import debrief_of
from hil.recording.feel import recorded_feel
from hil.recording.recorder import Recorder
from hil.run.feel import ChartReader, feel_of
from hil.run.run import virtual_run
from hil.run.snapshot import Snapshot
from hil.switching.contact import gap_m
from onboard.units import FT_PER_MILE, MPS_PER_MPH

LOCAL_FT = 1460  # the built-in `local`: two locomotives and 22 cars
HELD = {"independent": 1}
CLOSED_AT_10 = {"close_cock_behind": 10, "close_cock_ahead": 11}
CUT_IN_AT_10 = {"couple_hose_behind": 10, "open_cock_behind": 10, "open_cock_ahead": 11}


@pytest.fixture
def make(tmp_path):
    (tmp_path / "cars.csv").write_text(
        "kind,count,tons,length_ft\nboxcar,3,100,60\nhopper,2,32,58\n"
    )

    def scenario(*cuts, start=None, grade=None, line="", **keys):
        if grade is not None:
            (tmp_path / "hill.toml").write_text(
                'format = 1\nname = "Hill"\nfrom_mp = 0.0\nto_mp = 9.0\n'
                'track = [{ id = "main", from_mp = 0.0, to_mp = 9.0 }]\n'
                f"grade = [{{ from_mp = 0.0, to_mp = 9.0, percent = {grade} }}]\n{line}"
            )
        return scenario_from(
            {
                "format": 1,
                "territory": "test-track" if grade is None else "hill.toml",
                "consist": "local",
                "duration_s": 90_000,
                "start": {"milepost": 5, "ptc": "cut_out"} | (start or {}),
                "cut": [{"id": f"C{n}", "consist": "cars.csv"} | c for n, c in enumerate(cuts, 1)],
                **keys,
            },
            tmp_path,
        )

    return scenario


def do(run, **keys):
    run.script.do(checked_step(keys, run.world.scenario))


def ground(run, **keys):
    run.world.work(GroundWork(**keys))


def said(run, kind):
    run.advance(0.1)
    return [each.text for each in run.events if each.kind == kind]


def roll(train, mph):
    train.bodies["speed_mps"] = mph * MPS_PER_MPH
    train.advance(0)


def until_coupled(run, seconds=120):
    cars = run.world.train.consist.cars
    for _ in range(seconds * 20):
        if not run.cycle() or run.world.train.consist.cars != cars:
            return
    raise AssertionError("nothing was coupled")


def momentum(yard):
    return sum(t.facing * (t.bodies["speed_mps"] / t.bodies["per_kg"]).sum() for t in yard.trains)


def all_air(yard):
    """What is stored, and what was let out, less what was pumped in."""
    return sum(
        t.stored_air() + t.air["exhausted_air"].sum() - t.groups["compressed_air"].sum()
        for t in yard.trains
    )


def behind(feet=3):
    return 5 - (LOCAL_FT + 296 + feet) / FT_PER_MILE


@pytest.mark.parametrize("direction", ["increasing", "decreasing"])
@pytest.mark.parametrize("shoving", [False, True])
def test_a_coupling_conserves_momentum_at_either_end(make, direction, shoving):
    way = 1 if direction == "increasing" else -1
    end_mp = 5 - way * shoving * LOCAL_FT / FT_PER_MILE
    upward = (way > 0) != shoving
    cut = {"milepost": end_mp + (3 if upward else -299) / FT_PER_MILE}
    start = {"speed_mph": 3, "shoving": shoving, "direction": direction}
    run = virtual_run(make(cut, start=start))
    yard = run.world.yard
    for train in yard.trains:
        for column in "rolling_n", "flange_ns_per_m":
            train.bodies[column] = 0
    before = momentum(yard)
    until_coupled(run)
    run.advance(5)
    assert momentum(yard) == pytest.approx(before, rel=0.005)
    assert (run.row["cars"], yard.cuts) == (27, {})
    assert run.row["coupling_mph"] == pytest.approx(3, abs=0.05)
    assert abs(run.row["head_mp"] - run.row["rear_mp"]) * FT_PER_MILE == pytest.approx(1756, abs=6)
    assert run.row["bp_psi"] == pytest.approx(90, abs=0.5)
    assert not said(run, "coupling_damage")


@pytest.mark.parametrize(("mph", "damage", "over"), [(3.9, 0, 0), (4.2, 1, 0), (10.3, 0, 1)])
def test_a_hard_coupling_does_damage_and_a_harder_one_is_a_collision(make, mph, damage, over):
    run = virtual_run(make({"milepost": 5.001}, start={"speed_mph": mph}))
    until_coupled(run)
    assert len(said(run, "coupling_damage")) == len(run.world.train.defects) == damage
    assert bool(run.wreck) == over


@pytest.mark.long
def test_a_pin_lifts_only_with_the_slack_in(make):
    run = virtual_run(make(grade=1, start={"set": HELD}))
    ground(run, uncouple_behind=10)
    assert "will not lift" in said(run, "not_done")[0]
    assert run.row["cars"] == 22
    run = virtual_run(make(grade=-1, start={"set": HELD}))
    ground(run, uncouple_behind=10, **CLOSED_AT_10)
    run.advance(10)
    assert run.row["cars"] == 10
    yard = run.world.yard
    assert -0.1 < gap_m(yard.cuts["L1"].train, yard.train) < 0.1  # it leans, and stays uncoupled


@pytest.mark.parametrize(
    ("cocks", "head_psi", "rear_psi"),
    [({}, 0, 0), ({"close_cock_behind": 10}, 90, 0), (CLOSED_AT_10, 90, 90)],
)
@pytest.mark.long
def test_an_open_cock_dumps_the_air_and_a_closed_one_bottles_it(make, cocks, head_psi, rear_psi):
    run = virtual_run(make(start={"set": HELD}))
    ground(run, uncouple_behind=10, leave_as="X", **cocks)
    run.advance(12)
    left = run.world.yard.cuts["X"].train.gauges
    assert (run.row["bp_psi"], left.bp_rear_psi) == pytest.approx((head_psi, rear_psi), abs=1)
    assert run.row["eot_psi"] == pytest.approx(rear_psi, abs=2)
    assert (left.car_bc_rear_psi > 60, run.row["emergency"]) == (not rear_psi, not head_psi)
    ground(run, cut="X", bleed=True)
    run.advance(0.1)
    assert run.world.yard.cuts["X"].train.gauges.car_bc_rear_psi < 1


def picked_up(make, **cut):
    start = {"speed_mph": 1, "shoving": True}
    run = virtual_run(make({"milepost": behind(), **cut}, start=start))
    until_coupled(run)
    do(run, set=HELD)
    run.advance(3)
    return run


@pytest.mark.parametrize("slowly", [False, pytest.param(True, marks=pytest.mark.long)])
def test_an_empty_cut_must_be_cut_in_slowly_and_no_air_is_lost_count_of(make, slowly):
    run = picked_up(make)
    before = all_air(run.world.yard)
    ground(run, couple_hose_behind=22, open_cock_ahead=23)
    ground(run, open_cock_behind=22, slowly=slowly, move_eot=True)
    run.advance(400 if slowly else 5)
    assert run.row["emergency"] == (not slowly)
    assert (run.row["eot_psi"] > 85) == slowly
    assert all_air(run.world.yard) == pytest.approx(before, rel=0.001)


@pytest.mark.long
def test_cutting_air_out_and_in_conserves_it(make):
    run = virtual_run(make(start={"set": HELD}))
    yard = run.world.yard
    before = all_air(yard)
    ground(run, uncouple_behind=10, close_cock_behind=10)
    assert all_air(yard) == pytest.approx(before, rel=1e-9)
    run.advance(10)
    assert all_air(yard) == pytest.approx(before, rel=0.001)


@pytest.mark.long
@pytest.mark.parametrize(("psi", "stuck"), [(90, False), (100, True)])
def test_an_overcharged_cut_sticks_its_brakes(make, psi, stuck):
    run = picked_up(make, charged=True, charged_psi=psi)
    ground(run, couple_hose_behind=22, open_cock_ahead=23, open_cock_behind=22, slowly=True)
    run.advance(300)
    assert not run.row["emergency"]
    assert (run.row["car_bc_rear_psi"] > 10) == stuck


def stop_ft(run):
    roll(run.world.train, 40)
    began_ft = run.row["head_ft"]
    do(run, set={"independent": 0, "automatic": "full_service"})
    while run.advance(1) and run.row["speed_mph"] > 0.05:
        pass
    return run.row["head_ft"] - began_ft


@pytest.mark.long
def test_a_train_parted_and_joined_stops_as_it_did(make):
    whole, run = (virtual_run(make(start={"set": HELD})) for _ in range(2))
    for each in whole, run:
        do(each, fault={"kind": "flat_wheel", "car": 15})
        each.world.train.bodies["wheel_rise_k"][-3] = 200
    train = run.world.train
    ground(run, uncouple_behind=10, close_cock_behind=10)
    do(run, set={"independent": 0})
    run.advance(20)
    roll(train, 1)
    run.advance(5)
    roll(train, -2)
    until_coupled(run)
    do(run, set=HELD)
    run.advance(60)
    ground(run, slowly=True, **CUT_IN_AT_10)
    run.advance(900)
    whole.advance(run.world.now_s)
    for column in "shoe_n_per_pa", "mass_kg":
        assert (train.bodies[column] == whole.world.train.bodies[column]).all()
    assert train.bodies[-3].wheel_rise_k == pytest.approx(
        whole.world.train.bodies[-3].wheel_rise_k, abs=2
    )
    assert train.defects == whole.world.train.defects
    feet = stop_ft(run), stop_ft(whole)
    assert feet[0] == pytest.approx(feet[1], rel=0.01)


@pytest.mark.long
def test_a_break_in_two_is_put_back_together(make):
    run = virtual_run(make(start={"set": {"reverser": "forward", "throttle": 2, "independent": 0}}))
    train = run.world.train
    train.bodies["knuckle_n"][11] = 2e4
    run.advance(70)
    assert said(run, "knuckle") == ["A knuckle broke behind car 10"]
    ground(run, close_cock_behind=10, replace_knuckle=True)
    do(run, set={"throttle": 0, "automatic": "emergency"})
    run.advance(70)
    do(run, set={"automatic": "release"})
    run.advance(200)
    assert (run.row["cars"], run.row["broken_knuckles"]) == (10, 0)
    roll(train, -2)
    until_coupled(run)
    do(run, set=HELD)
    ground(run, slowly=True, **CUT_IN_AT_10)
    run.advance(600)
    assert run.row["cars"] == 22
    assert run.row["eot_psi"] > 85 and run.row["car_bc_rear_psi"] < 1


@pytest.mark.long
def test_a_cut_sleeps_on_its_hand_brakes_and_rolls_without_them(make):
    run = virtual_run(make({"milepost": 0.03, "hand_brakes": 3}, grade=1.5, start={"set": HELD}))
    cut = run.world.yard.cuts["C1"]
    run.advance(21)
    assert not cut.awake
    ground(run, cut="C1", hand_brakes=0)
    run.advance(60)
    assert run.wreck.text == "Runaway: cut C1 ran off the end of the track at MP 0"


@pytest.mark.long
@pytest.mark.parametrize("on", [True, False])
def test_a_derail_that_is_on_ends_a_runaway(make, on):
    line = 'derail = [{ id = "D", mp = 2.0, track = "main", facing = "decreasing" }]'
    run = virtual_run(make({"milepost": 2.01}, grade=1.5, line=line))
    do(run, derail={"id": "D", "on": on})
    run.advance(30)
    assert said(run, "derailment") == ["Runaway: cut C1 was derailed by derail D"] * on


@pytest.mark.long
def test_a_sleeping_cut_leaks_and_rolls_as_a_waking_one_does(make):
    def rolls_at_s(sleeps):
        start = {"set": HELD, "temperature_f": -30}
        run = virtual_run(make({"milepost": 2, "charged": True}, grade=2.2, start=start))
        yard, cut = run.world.yard, run.world.yard.cuts["C1"]
        ground(run, cut="C1", open_cock_ahead=1)
        slept = False
        for cycle in range(1, 20 * 3600 * 8):
            if not sleeps:
                cut.since = cycle
            yard.step(cycle)
            slept |= not cut.awake
            if cycle > 2000 and cut.moving_mph > 1:
                assert slept == sleeps
                return cycle / 20
        raise AssertionError("it never rolled")

    seconds = rolls_at_s(True), rolls_at_s(False)
    assert seconds[0] == pytest.approx(seconds[1], rel=0.01)


@pytest.mark.long
def test_a_cut_follows_a_switch_locks_it_and_couples_to_another(make):
    cuts = {"milepost": 19.94}, {"milepost": 20.02, "track": "siding"}, {"milepost": 20.03}
    run = virtual_run(make(*cuts, start={"set": HELD}))
    yard = run.world.yard
    do(run, switch={"id": "siding west", "position": "reverse"})
    ground(run, cut="C1")
    roll(yard.cuts["C1"].train, -3.9)  # it faces down the line
    run.advance(28)
    do(run, switch={"id": "siding west", "position": "normal"})
    assert said(run, "switch_locked") == ["Switch siding west cannot be thrown under cut C1"]
    assert {name: cut.train.consist.cars for name, cut in yard.cuts.items()} == {"C1": 10, "C3": 5}
    assert (run.row["coupling_mph"], run.wreck) == (0, None)


def test_a_cut_holds_a_signal_and_is_seen_unlit(make):
    run = virtual_run(make({"milepost": 10.1}, start={"milepost": 9.95, "set": HELD}))
    run.advance(1)
    assert run.row["next_signal"] == "stop"
    (thing,) = (each for each in run.world.scene().things if each.id == "C1")
    assert (thing.kind, thing.lamps) == ("train", ())
    assert said(run, "obstruction_in_sight") == ["Cut C1 in sight at 792 ft"]


def test_a_fault_goes_with_its_car(make):
    run = virtual_run(make(start={"set": HELD}))
    do(run, fault={"kind": "hot_bearing", "car": 15})
    ground(run, uncouple_behind=10, **CLOSED_AT_10)
    left = run.world.yard.cuts["L1"].train
    assert (run.world.train.defects, list(left.defects)) == ({}, [5])
    do(run, clear="hot_bearing", fault={"kind": "heavy_leak", "car": 15})
    ground(run, cut_out_car=15)
    assert not left.defects
    assert len(said(run, "not_done")) == 2


@pytest.mark.long
@pytest.mark.parametrize("shoving", [False, True])
def test_a_switching_run_is_marked_recorded_and_frozen(make, tmp_path, shoving):
    leave = {"uncouple_behind": 25, "close_cock_behind": 25} if shoving else {"uncouple_behind": 2}
    scenario = make(
        {"milepost": behind(40) if shoving else 5.008},
        start={"speed_mph": 3.9, "shoving": shoving, "ptc": "active"},
        duration_s=90,
        step=[
            {"at_s": 20, "set": HELD},
            {"at_s": 60, "set": {"reverser": "neutral"}, "ground": leave},
        ],
    )
    live, path = LiveExaminer(scenario), tmp_path / "run.mcap"
    run = virtual_run(scenario, live, Recorder(path.open("wb")))
    run.finish()
    run.close()
    debrief, consist = debrief_of(path), run.world.train.consist
    assert live.examiner.findings == list(debrief.verdict.findings)
    assert [each.check for each in live.examiner.findings] == ["switched_without_restricted_mode"]
    assert len(live.examiner.trip.train.cars) == consist.cars
    charts = ChartReader(scenario)
    assert recorded_feel(debrief, charts, 1).length_ft == LOCAL_FT
    assert recorded_feel(debrief, charts, 80).length_ft == consist.length_ft != LOCAL_FT
    assert feel_of(run.world, charts).length_ft == consist.length_ft


def test_cars_on_the_nose_do_not_put_ptc_s_position_in_doubt(make):
    cut = {"milepost": 5.001, "consist": "local"}
    run = virtual_run(make(cut, start={"speed_mph": 3, "ptc": "active"}))
    do(run, fault={"kind": "flat_wheel"})  # positions are compared while any fault is in
    run.advance(8)
    assert (run.row["cars"], said(run, "report_due")) == (44, [])


@pytest.mark.long
def test_a_frozen_run_goes_on_alike(make):
    run = virtual_run(make({"milepost": 5.003}, {"milepost": 7}, start={"speed_mph": 3}))
    ground(run, uncouple_behind=10, **CLOSED_AT_10)
    twin = Snapshot(run).thaw()
    for each in run, twin:
        each.advance(8)
    assert dict(run.row) == dict(twin.row)
    assert run.row["coupling_mph"] > 2


def test_any_make_up_is_read_back_from_its_words(make):
    consists, random = make({"milepost": 7}).consists, np.random.default_rng(1)
    cars = [("train", n) for n in range(2, 24)] + [("C1", n) for n in range(5)]
    for _ in range(50):
        first, last = sorted(random.integers(len(cars), size=2))
        cars[first:last] = cars[first:last][::-1]
        origins = [("train", 0), *cars[: random.integers(len(cars))]]
        told = consist_told(makeup_words(origins), consists)
        assert list(told.vehicles) == [consists[name].vehicles[at] for name, at in origins]
    assert consist_told("Vehicles now: train 1, C1 6", consists) is None


@pytest.mark.parametrize(
    ("cuts", "work", "words"),
    [
        ([{"milepost": 4.9}], {}, "where the train does"),
        ([{"milepost": 7}, {"milepost": 7.01}], {}, "where cut C1 does"),
        ([{"milepost": 24.79, "track": "spur"}], {}, "off the end"),
        ([{"milepost": 7, "track": "spur"}], {}, "no track"),
        ([{"milepost": 7, "id": "train"}], {}, "is taken"),
        ([{"milepost": 7, "hand_brakes": 6}], {}, "only 5 hand brakes"),
        ([{"milepost": 7, "charged_psi": 100}], {}, "not charged"),
        ([{"milepost": 7}], {"cut": "C2"}, "no cut"),
        ([{"milepost": 7}], {"uncouple_behind": 28}, "no car 28"),
        ([], {"slowly": True}, "no cock"),
        ([], {"leave_as": "X"}, "no cut is left"),
    ],
)
def test_what_cannot_be_is_refused(make, cuts, work, words):
    with pytest.raises(BadInput, match=words):
        make(*cuts, step=[{"at_s": 0, "ground": work}])


@pytest.mark.long
@pytest.mark.parametrize(("waits_s", "rolls"), [(9, True), (60, False)])
def test_air_bottled_while_it_exhausts_releases_the_cut_which_rolls_away(make, waits_s, rolls):
    run = virtual_run(make(grade=0.5, consist="manifest", start={"set": HELD}))
    do(run, set={"automatic": 20})
    run.advance(waits_s)
    ground(run, close_cock_behind=1, close_cock_ahead=2)
    left = run.world.yard.part(run.world.train, run.world.train.consist.car_indexes[0]).train
    run.advance(120)
    assert (left.air["cylinder_pa"].max() == 0, bool(said(run, "cut_rolling"))) == (rolls, rolls)


@pytest.mark.long
def test_a_heavy_reduction_cures_an_overcharge(make):
    run = picked_up(make, charged=True, charged_psi=105)
    ground(run, couple_hose_behind=22, open_cock_ahead=23, open_cock_behind=22, slowly=True)
    for handle, seconds, stuck in ("release", 200, 1), ("full_service", 60, 1), ("release", 90, 0):
        do(run, set={"automatic": handle})
        run.advance(seconds)
        assert (run.row["car_bc_rear_psi"] > 10) == stuck


def test_a_step_can_name_a_cut_that_is_left_without_a_name_or_by_an_earlier_call(make):
    works = {"uncouple_behind": 10}, {"cut": "L1", "hand_brakes": 2}
    run = virtual_run(make(step=[{"at_s": 0, "ground": each} for each in works]))
    run.advance(0.1)
    do(run, ground={"uncouple_behind": 5, "leave_as": "X"})
    do(run, ground={"cut": "X", "hand_brakes": 3})
    do(run, ground={"cut": "Y", "hand_brakes": 3})
    assert [cut.train.hand_brakes for cut in run.world.yard.cuts.values()] == [2, 3]
    assert said(run, "not_done") == ["Not done: cut Y is not standing apart"]
    with pytest.raises(BadInput, match="no cut 'L1'"):
        make(step=[{"at_s": 0, "ground": works[1]}])


@pytest.mark.parametrize("consist", ["local", pytest.param("coal", marks=pytest.mark.long)])
def test_a_train_that_starts_in_emergency_is_braked_as_one_that_is_put_there(make, consist):
    emergency = {"automatic": "emergency"}
    begun, put = (virtual_run(make(consist=consist, start={"set": s})) for s in (emergency, {}))
    do(put, set=emergency)
    put.advance(25)
    for column in "car_bc_front_psi", "car_bc_rear_psi":
        assert begun.row[column] == pytest.approx(put.row[column], abs=1)


@pytest.mark.parametrize("car", [1, 27])
def test_a_forgotten_hand_brake_moves_none_of_those_that_were_picked_up(make, car):
    run = picked_up(make, hand_brakes=2)
    bodies = run.world.train.bodies
    before = np.flatnonzero(bodies["hand_brake_n"]).tolist()
    do(run, fault={"kind": "hand_brake_on", "car": car})
    assert set(np.flatnonzero(bodies["hand_brake_n"])) == {*before, car + 1}
    do(run, clear="hand_brake_on")
    assert np.flatnonzero(bodies["hand_brake_n"]).tolist() == before == [27, 28]


@pytest.mark.parametrize("between", ["our remote", "their engine"])
def test_air_is_cut_in_at_a_joint_that_locomotives_stand_beside(make, tmp_path, between):
    head, engine = "kind,count,tons,length_ft,role\n", "sd40,1,190,70,"
    remote, dead = f"{engine}remote\n" * (between == "our remote"), f"{engine}\n" * (between != "our remote")  # fmt: skip
    (tmp_path / "ours.csv").write_text(f"{head}{engine}lead\nboxcar,2,100,60,\n{remote}")
    (tmp_path / "theirs.csv").write_text(f"{head}boxcar,2,100,60,\n{dead}")
    cut = {"consist": "theirs.csv", "milepost": 5 - 382 / FT_PER_MILE}
    start = {"speed_mph": 2, "shoving": True}
    run = virtual_run(make(cut, consist="ours.csv", start=start))
    until_coupled(run)
    do(run, set=HELD)
    ground(run, couple_hose_behind=2, open_cock_behind=2, open_cock_ahead=3, slowly=True)
    run.advance(150)
    assert len(said(run, "air_cut_in")) == 1 and run.row["bp_rear_psi"] > 40

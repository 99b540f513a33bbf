"""PTC around real switching (CSX PTC item 14). Every consist and line here is invented."""

import pytest

from hil.files.consists.consist import unit_train
from hil.files.consists.report import consist_report
from hil.files.scenario.loading import checked_step, scenario_from
from hil.run.run import virtual_run
from onboard.ptc.braking.layout import Sensed
from onboard.ptc.braking.predictor import Predictor
from onboard.track.profile import Profile
from onboard.units import FT_PER_MILE

LOCAL_FT, CUT_FT = 1460, 1800
LINE = """format = 1
name = "Spur"
from_mp = 0.0
to_mp = 9.0
track = [
  { id = "main", from_mp = 0.0, to_mp = 9.0 },
  { id = "spur", kind = "siding", from_mp = 4.2, to_mp = 4.8 },
]
switch = [{ id = "X", mp = 4.8, track = "main", reverse = "spur", facing = "decreasing", kind = "hand" }]
"""
ON, OFF = ["RESTRICTED MODE ON", "YES"], ["RESTRICTED MODE OFF", "YES"]
LOCATE = ["SELECT LOCATION", "MAIN", "EAST"]
BEHIND = 5 - (LOCAL_FT + CUT_FT + 3) / FT_PER_MILE
SET_OUT = {"close_cock_behind": 10, "uncouple_behind": 10, "move_eot": True}
CUT_IN = {"couple_hose_behind": 22, "open_cock_behind": 22, "open_cock_ahead": 23, "move_eot": True}


@pytest.fixture
def start(tmp_path):
    (tmp_path / "loads.csv").write_text("kind,count,tons,length_ft\nhopper,30,143,60\n")
    (tmp_path / "spur.toml").write_text(LINE)

    def run_of(cut_mp=None, territory="test-track", steps=(), **start):
        cut = {"id": "C1", "consist": "loads.csv", "milepost": cut_mp, "charged": True}
        keys = {"format": 1, "territory": territory, "consist": "local", "duration_s": 2000}
        keys |= {"start": {"milepost": 5} | start, "cut": [cut] * bool(cut_mp), "step": [*steps]}
        run = virtual_run(scenario_from(keys | {"engineer": "vigilant"}, tmp_path))
        run.advance(2)
        return run

    return run_of


def do(run, seconds=2, **keys):
    run.script.do(checked_step(keys, run.world.scenario))
    run.advance(seconds)
    assert not [each.text for each in run.events if each.kind in ("key_missing", "not_done")]
    return run.world.view()


def until(run, done, seconds=400):
    for _ in range(seconds):
        if done():
            return
        run.advance(1)
    raise AssertionError("it never happened")


def couple(run, reverser):
    do(run, 0, set={"reverser": reverser, "independent": 0, "throttle": 1})
    until(run, lambda: run.row["cars"] > 22)
    return do(run, 20, set={"throttle": 0, "independent": 1})


def ends_are_right(run):
    ahead, train = run.world.view().ahead, run.world.train
    true_mp = sorted((train.head_mp, train.rear_mp))
    return sorted((ahead.lead_mp, ahead.tail_mp)) == pytest.approx(true_mp, abs=30 / FT_PER_MILE)


def test_restricted_mode_ends_with_the_office_s_new_consist_and_the_new_rear(start):
    run = start(BEHIND)
    do(run, press=ON)
    assert couple(run, "reverse").page.prompt == ""
    do(run, ground=CUT_IN)
    assert f"LENGTH {LOCAL_FT + CUT_FT}" in do(run, press=OFF).page.lines
    view = do(run, 4, press=["ACCEPT", *LOCATE])
    assert (view.state, view.page.prompt) == ("active", "") and ends_are_right(run)


def test_a_consist_that_comes_during_the_review_is_the_one_shown_and_the_crew_s_edit_stands(start):
    run = start()
    assert f"LENGTH {LOCAL_FT}" in do(run, press=ON + OFF).page.lines
    assert "OPERATIVE BRAKES 10" in do(run, ground=SET_OUT).page.lines
    do(run, 6, press=["MODIFY", *["NEXT"] * 6, "LESS", "DONE", "ACCEPT", *LOCATE])
    assert "OPERATIVE BRAKES 9" in do(run, press=ON + OFF).page.lines


def test_cars_added_while_active_are_protected_before_the_crew_accepts_them(start):
    run = start(BEHIND)
    view = couple(run, "reverse")
    assert view.state == "active" and "NEW CONSIST" in view.page.prompt and ends_are_right(run)
    assert do(run, press=["CONSIST", "ACCEPT"]).page.prompt == "" and ends_are_right(run)


def test_cars_set_out_while_active_still_count_until_the_crew_accepts_that_they_are_gone(start):
    run = start()
    ahead = do(run, ground=SET_OUT).ahead
    assert (ahead.lead_mp - ahead.tail_mp) * FT_PER_MILE == pytest.approx(LOCAL_FT)
    do(run, press=["CONSIST", "ACCEPT"])
    assert ends_are_right(run)


def test_a_new_consist_can_be_read_but_not_accepted_under_way(start):
    run = start(speed_mph=10)
    do(run, ground=SET_OUT | {"close_cock_ahead": 11})
    page = do(run, press="CONSIST").page
    assert "OPERATIVE BRAKES 10" in page.lines and "ACCEPT" not in page.keys


@pytest.mark.parametrize("accepted", [False, True])
def test_cars_on_the_nose_are_stopped_short_of_the_end_of_authority(start, accepted):
    run = start(5 + 3 / FT_PER_MILE)
    couple(run, "forward")
    if accepted:
        assert "30 AHEAD OF THE CAB" in do(run, press="CONSIST").page.lines
        do(run, press="ACCEPT")
    assert ends_are_right(run)
    do(run, authority={"from_mp": 1, "to_mp": 5.6}, set={"independent": 0, "throttle": 4})
    until(run, lambda: run.row["penalty"] and run.row["speed_mph"] == 0)
    assert 5.4 < run.world.train.head_mp < 5.6


def test_gps_gives_the_cab_s_speed_when_the_cars_on_the_nose_break_away(start):
    run = start(5 + 3 / FT_PER_MILE)
    couple(run, "forward")
    train = run.world.train
    train.bodies[train.cab_index - 1].parted = True
    train.bodies["speed_mps"][: train.cab_index] = 6.0
    run.advance(15)
    assert not run.world.view().troubles and run.row["speed_mph"] > 10


def test_a_rear_that_was_left_in_a_spur_is_found_there(start):
    run = start(territory="spur.toml", milepost=4.8 + (LOCAL_FT + 20) / FT_PER_MILE)
    do(run, press=ON, switch={"id": "X", "position": "reverse"})
    do(run, 0, set={"reverser": "reverse", "independent": 0, "throttle": 1})
    until(run, lambda: run.row["rear_mp"] < 4.78)
    do(run, 30, set={"throttle": 0, "independent": 1})
    ahead = do(run, 4, press=[*OFF, "ACCEPT", *LOCATE]).ahead
    assert (ahead.track, ahead.outlook.targets[-1].name) == ("spur", "end of track")


def stop_ft(*gauges, switched=True):
    """From 30 mph with 20 cars, after each pair of flow and rear pressure for a second."""
    predictor = Predictor(consist_report(unit_train(20)).blocks, "freight", Profile.of(), switched)
    for flow_cfm, rear_psi in gauges:
        air = {"er_psi": 90, "bp_psi": 90, "flow_cfm": flow_cfm, "rear_psi": rear_psi}
        predictor.observe(1.0, Sensed(speed_fps=44, slipping=True, **air), 1)
    return predictor.path()[-1, 0]


def test_cars_that_still_draw_air_are_not_taken_as_charged():
    assert stop_ft((4, 90)) == stop_ft((4, 90), switched=False)
    assert stop_ft((30, 90)) > 1.3 * stop_ft((30, 90), switched=False)


def test_no_car_is_counted_on_while_the_rear_is_dry_but_moving_the_device_leaves_no_doubt():
    charged, dry = (2, 90), (2, 0)
    assert stop_ft(charged, dry) > 2 * stop_ft(charged, charged)
    assert stop_ft(charged, dry, charged) == pytest.approx(stop_ft(charged, charged, charged))

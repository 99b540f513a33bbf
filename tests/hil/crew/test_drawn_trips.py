import pytest

from tests.drawn_trips import draw, drive


def test_the_drawing_is_seeded_and_holds_every_kind_of_trip(tmp_path):
    trips = [draw(1, number, tmp_path) for number in range(60)]
    assert draw(1, 7, tmp_path) == trips[7] != draw(2, 7, tmp_path)
    words = {word for trip in trips for word in trip.name.split(", ")}
    assert words >= {"light", "passenger", "unit", "csx", "bnsf", "cp", "climb", "descent"}
    assert words >= {"undulating", "limit", "slow order", "signal", "from 0 mph"}
    assert max(abs(each["percent"]) for trip in trips for each in trip.line["grade"]) > 2


def test_a_trip_that_is_not_driven_is_no_pass(tmp_path):
    trip = draw(1, 25, tmp_path)
    trip.scenario |= {"engineer": "vigilant", "duration_s": 10}
    assert [check for check, _ in drive(trip, tmp_path)[0]] == ["did_not_arrive"]


def test_a_single_unit_keeps_to_its_own_limit_on_faster_track(tmp_path):
    trip = draw(2026, 10, tmp_path)
    assert trip.consist.split("\n")[1].split(",")[1] == "1" and trip.line["speed"][0]["mph"] > 30
    assert drive(trip, tmp_path)[0] == []  # CSX 4350


@pytest.mark.long
def test_moving_off_on_the_air_it_bails_off_every_unit(tmp_path):
    assert drive(draw(2027, 12, tmp_path), tmp_path)[0] == []  # CP 2.0 B


@pytest.mark.parametrize(
    "number", [3, *(pytest.param(each, marks=pytest.mark.long) for each in (5, 23, 25, 28, 31))]
)
def test_the_automatic_engineer_arrives_with_no_finding(tmp_path, number):
    assert drive(draw(1, number, tmp_path), tmp_path)[0] == []


@pytest.mark.long
@pytest.mark.parametrize(
    ("seed", "number"),
    [
        pytest.param(2029, 54, id="a release that the dynamic brake would make too slow"),
        pytest.param(2029, 63, id="a passenger train holding 10 mph on the air"),
        pytest.param(2029, 96, id="handed over in dynamic brake, near the table's speed"),
        pytest.param(2029, 154, id="a lower limit before the air could be recharged"),
        pytest.param(2029, 197, id="creeping up to a signal on the air"),
        pytest.param(2030, 90, id="a light engine that the first notch would hold"),
        pytest.param(2031, 159, id="empties that a first reduction would hold"),
        pytest.param(2033, 34, id="light engines that the first notch would slow"),
        pytest.param(2033, 89, id="taken over in full service, with the leakage not yet known"),
    ],
)
def test_it_goes_down_a_hard_grade_with_no_finding(tmp_path, seed, number):
    assert drive(draw(seed, number, tmp_path), tmp_path)[0] == []


@pytest.mark.long
def test_a_horn_sounded_while_moving_off_is_not_sounded_again_by_ptc(tmp_path):
    assert drive(draw(2033, 64, tmp_path), tmp_path)[0] == []

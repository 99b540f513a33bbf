import pytest
from hypothesis import given
from hypothesis import strategies as st

from hal.files.bad_input import BadInput
from hil.files.library import find
from onboard.track.database import TrackDatabase
from onboard.track.footprint import Footprint, lined_for_the_move
from onboard.track.route import trace
from onboard.track.territory import load_territory

TULSA = TrackDatabase(load_territory(find("territories", "tulsa")))
LINE = 'format = 1\nname = "x"\nfrom_mp = 0\nto_mp = 9\n'


def tracks(track, from_mp, to_mp, *reversed_ids):
    route = trace(
        TULSA, track, from_mp, to_mp, lambda s, _: "reverse" if s.id in reversed_ids else "normal"
    )
    return [leg.track for leg in route.legs], route.obstacle


def test_switches_lead_where_they_are_lined():
    assert tracks("main", 420, 426) == (["main", "north", "main"], None)
    assert tracks("north", 422, 424, "G423-02") == (["north", "south"], None)
    assert tracks("south", 424, 422, "G423-02") == (["south", "north"], None)
    assert tracks("south", 422, 424, "G423-02") == (["south"], "switch_against")
    assert tracks("south", 424.95, 426) == (["south"], "switch_against")
    assert tracks("main", 425.1, 440, "wye") == (["main", "perry"], "end_of_track")


def test_a_spring_switch_can_be_trailed_through():
    assert tracks("mkt", 423.5, 422) == (["mkt", "north"], None)


def test_a_train_lies_across_the_tracks_that_it_ran_over():
    footprint = Footprint(TULSA, "main", 420.0)
    footprint.move_to(420.8, 420.0, lined_for_the_move)
    assert [leg.track for leg in footprint.legs] == ["main", "north"]
    footprint.move_to(421.4, 420.6, lined_for_the_move)
    assert footprint.legs == [("north", 420.6, 421.4)]


@given(st.floats(405, 441))
def test_a_place_leads_back_to_its_milepost(mp):
    lat, lon, _ = TULSA.survey.place(mp)
    assert TULSA.survey.locate(lat, lon, None) == pytest.approx((mp, 0), abs=1e-4)


def test_everything_that_the_timetable_lacks_is_marked_invented():
    territory = TULSA.territory
    assert all(each.invented for each in [*territory.grade, *territory.curve, *territory.survey])
    assert [each.mp for each in territory.signal if not each.invented] == [408.325]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "grade = [{from_mp=1,to_mp=3,percent=1},\n{from_mp=2,to_mp=4,percent=1}]",
            "line 6: this grade overlaps",
        ),
        ("speed = [{from_mp=3,to_mp=1,mph=10}]", "lower milepost first"),
        ("speed = [{from_mp=1,to_mp=3,mph=nan}]", "mph cannot be nan"),
        ("speed = [{from_mp=1,to_mp=3,mph=9,track='mian'}]", "Did you mean 'main'?"),
        ("signal = [{id='A',mp=12,direction='increasing'}]", "off the territory"),
        ("signal = [{id='A',mp=1}]", "direction is missing"),
    ],
)
def test_a_wrong_territory_is_refused(write, text, message):
    with pytest.raises(BadInput) as error:
        load_territory(write("line.toml", LINE + text))
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("start", "mph"),
    [
        ({"milepost": 410}, 55),
        ({"milepost": 410, "temperature_f": 10}, 45),
        ({"milepost": 410, "consist": "grain"}, 40),
        ({"milepost": 414}, 40),
        ({"milepost": 422}, 20),
        ({"milepost": 422, "consist": "grain"}, 15),
        ({"milepost": 412.4, "track": "siding", "consist": "grain"}, 10),
        ({"milepost": 429.5, "track": "north"}, 20),
        ({"milepost": 429.5, "track": "south"}, 55),
        ({"milepost": 430, "track": "perry", "time": "1800"}, 55),
        ({"milepost": 430, "track": "perry", "time": "1801"}, 20),
    ],
)
async def test_tulsas_speeds_depend_on_track_train_weather_and_hour(rig, start, mph):
    await rig.start(territory="tulsa", **start)
    await rig.wait(1.5)
    assert rig["ptc_limit_mph"] == mph


@pytest.mark.parametrize(
    ("head_end_only", "lifts_at_mp"), [(True, 2.3), (False, 2.3 + 1460 / 5280)]
)
async def test_a_limit_lifts_when_the_head_or_the_rear_has_cleared(rig, head_end_only, lifts_at_mp):
    await rig.start(speed_mph=25)
    rig.do(
        bulletin={
            "id": "1",
            "from_mp": 2.1,
            "to_mp": 2.3,
            "mph": 25,
            "head_end_only": head_end_only,
        }
    )
    await rig.until("ptc_limit_mph == 25")
    await rig.until("ptc_limit_mph == 60")
    assert rig["head_mp"] == pytest.approx(lifts_at_mp, abs=0.012)


async def test_equipment_is_restricted_by_its_name(rig, write):
    consist = write(
        "work.csv", "kind,tons,length_ft,equipment\nsd40,190,69,\nflat,90,60,Work equipment\n"
    )
    await rig.start(territory="tulsa", milepost=414, consist=consist)
    await rig.wait(1.5)
    assert rig["ptc_limit_mph"] == 25

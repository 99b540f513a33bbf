"""The conductor among roads, flags, trains and a slow dispatcher. The line is invented."""

from itertools import pairwise

import pytest

from hil.railroad.switching_calls import SWITCHING_CALL
from hil.training.work_order import work_order
from tests.switching_crew import HELD, Switching

pytestmark = pytest.mark.long
INTO_THE_SPUR = {"shove_to_mp": 2.9, "track": "spur"}


@pytest.fixture
def on(tmp_path):
    """Mileposts are those of a train that faces up them. With `sign` -1, all is mirrored."""

    def build(milepost, work, *, roads=(), kind="hand", percent=0.0, sign=1):
        def mp(at):
            return 3 + sign * (at - 3)

        faces, trails = ("increasing", "decreasing")[::sign]
        low, high = sorted((mp(2.6), 3.0))
        crossings = (f'{{ id = "Road {n}", mp = {mp(at)} }}' for n, at in enumerate(roads, 1))
        (tmp_path / "line.toml").write_text(f"""
            format = 1
            name = "Invented"
            from_mp = 0.0
            to_mp = 6.0
            grade = [{{ from_mp = 0.0, to_mp = 6.0, percent = {percent} }}]
            track = [
                {{ id = "main", from_mp = 0.0, to_mp = 6.0 }},
                {{ id = "spur", from_mp = {low}, to_mp = {high}, kind = "industry" }},
            ]
            crossing = [{", ".join(crossings)}]
            [[switch]]
            id = "S"
            mp = 3.0
            track = "main"
            facing = "{trails}"
            reverse = "spur"
            kind = "{kind}"
        """)
        start = {"direction": faces, "set": {"independent": 1, "automatic": 15 * bool(percent) or "release"}}  # fmt: skip
        return Switching(tmp_path, mp(milepost), work, territory="line.toml", start=start)

    return build


def asked(crew):
    return [each.words for each in crew.world.channel.unanswered]


def test_a_dispatcher_who_answers_by_hand_lines_a_power_switch_only_when_he_says(on):
    crew = on(3.1, INTO_THE_SPUR, kind="power")
    crew.do(dispatcher={"answers": "by_hand"})
    crew.ask("shove", most_s=150)
    assert (asked(crew), crew.texts("switch_lined")) == (["Line switch S reverse for us."], [])
    crew.do(answer={"grant": False, "words": "Not now."})
    assert crew.go_on(most_s=5) and crew.said("the dispatcher will not line switch S")
    crew.ask("shove", until=lambda: asked(crew))
    crew.do(answer={"grant": True})
    crew.go_on(most_s=5)
    assert crew.texts("switch_lined") == ["Switch S is lined reverse"]
    assert crew.said("Dispatcher: Switch S is lined reverse.")
    assert (crew.texts("permission"), crew.world.channel.permissions) == ([], {})


def test_his_call_is_not_left_on_the_desk_and_is_answered_when_the_part_is_given_back(on):
    crew = on(3.1, INTO_THE_SPUR, kind="power")
    crew.do(dispatcher={"answers": "by_hand"})
    assert crew.ask("shove", most_s=800) and crew.said("the dispatcher does not answer")
    assert asked(crew) == []
    crew.ask("shove", until=lambda: asked(crew))
    crew.do(ask="cancel")
    crew.run.advance(1)
    assert asked(crew) == []
    crew.ask("shove", until=lambda: asked(crew))
    crew.do(dispatcher={"answers": "when_safe", "wait_s": 60, "why": "I have a train coming."})
    crew.go_on(most_s=55)
    assert crew.said("Wait. I have a train coming. I will call you.")
    assert (asked(crew), crew.texts("switch_lined")) == ([], [])
    crew.go_on(most_s=10)
    assert crew.texts("switch_lined") == ["Switch S is lined reverse"]


def test_a_shove_stops_short_of_a_red_flag_until_the_foreman_allows_it(on):
    crew = on(2.0, {"shove_to_mp": 1.85})
    crew.do(flag={"id": "F", "mp": 1.89})
    assert crew.ask("shove") and crew.said("red flag F is in our way, so call the foreman")
    assert 1.89 < crew.world.train.rear_mp < 1.91
    crew.do(transmit="red_flag")
    crew.run.advance(15)
    assert crew.ask("shove") and crew.said("We have shoved back to MP 1.85")


def test_a_shove_waits_short_of_another_train_and_stays_within_the_authority(on):
    crew = on(2.0, {"shove_to_mp": 1.85})
    crew.do(authority={"from_mp": 1.9, "to_mp": 6})
    assert crew.ask("shove") and crew.said("out of our limits")
    crew.do(authority={"from_mp": 0, "to_mp": 6})
    crew.do(train={"id": "Q", "milepost": 1.89, "direction": "increasing", "speed_mph": 0})
    crew.ask("shove", until=lambda: crew.said("waiting for train Q"))
    assert 1.89 < crew.world.train.rear_mp < 1.91
    crew.do(void="Q")
    assert crew.go_on() and crew.texts("work_done")


def test_the_last_feet_of_a_count_are_not_gabbled(on):
    crew = on(2.0, {"shove_to_mp": 1.91})
    assert crew.ask("shove")
    calls = [each for each in crew.run.events if each.kind == SWITCHING_CALL]
    times_s = [each.t_s for each in calls if each.text == "Back up, 10 feet."]
    assert len(times_s) > 1
    assert all(later - earlier > 1.9 for earlier, later in pairwise(times_s))


@pytest.mark.parametrize("sign", [1, -1])
def test_neither_the_set_out_nor_the_rest_of_the_train_is_left_on_a_road(on, sign):
    crew = on(2.98, {"set_out": [1, 2], "track": "spur"}, roads=[2.93], sign=sign)
    crew.ask("set_out", until=lambda: len(crew.world.yard.cuts) == 2)
    legs = [leg for each in crew.world.yard.cuts.values() for leg in each.footprint.legs]
    assert [leg.track for leg in legs] == ["main", "spur"]
    for leg in legs:
        assert all(0.08 < sign * (3 - mp) < 0.14 for mp in leg[1:])
    assert not crew.said("will block")


def test_he_says_so_when_there_is_no_room_off_the_road(on):
    roads = [2.93 - 0.04 * n for n in range(15)]
    crew = on(2.97, {"set_out": [1, 2], "track": "spur"}, roads=roads)
    crew.ask("set_out", until=lambda: crew.world.yard.cuts)
    assert crew.said("These cars will block the crossing at Road 1")


@pytest.mark.parametrize("percent", [1.0, -1.0])
@pytest.mark.parametrize("independent, verdict", [(1, "go untested"), (0, "The hand brakes hold")])
def test_on_a_grade_hand_brakes_pass_only_with_the_independent_off(
    on, percent, independent, verdict
):
    crew = on(2.96, {"set_out": 1, "track": "spur"}, percent=percent)
    crew.ask("set_out", until=lambda: crew.said("Independent off too") and crew.listen().name == "release")  # fmt: skip
    crew.set(automatic="release", independent=independent)
    while not crew.said(verdict) and crew.world.now_s < 600:
        crew.run.advance(1)
    crew.run.advance(1)
    assert crew.said(verdict) and crew.said("hand brakes hold") == (not independent)
    assert crew.listen().name == ("release" if independent else "stop")
    crew.set(**HELD)
    crew.go_on(until=lambda: crew.world.yard.cuts)
    assert crew.texts("cut_left")


def test_the_work_order_says_where_to_ask_once_the_switch_is_behind_the_cab(on):
    order = work_order(on(3.05, {"set_out": 1, "track": "spur"}).world)
    assert order.endswith("Set out car 1 on the spur track. Ask for it where you stand.")

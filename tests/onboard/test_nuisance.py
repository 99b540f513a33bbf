"""No safety is bought by keeping a well-handled train from its work."""

import pytest

from hil.files.scenario.loading import scenario_from
from hil.run.run import virtual_run

SIGNAL_MP, FT_PER_MILE = 10.0, 5280


def short_of_the_signal(feet):
    return SIGNAL_MP - feet / FT_PER_MILE


@pytest.mark.parametrize(
    ("consist", "brake_at_ft"),
    [
        ("light-engine", 85),
        ("passenger", 90),
        ("local", 95),
        ("grain", 97),
        ("long-manifest", 97),
    ],
)
async def test_a_train_can_pull_up_to_within_100_ft_of_a_stop_signal(rig, consist, brake_at_ft):
    await rig.start(consist=consist, milepost=short_of_the_signal(200), speed_mph=1)
    rig.signal("E10", "stop")
    while rig["head_mp"] < short_of_the_signal(brake_at_ft):
        rig.set(throttle=int(rig["speed_mph"] < 0.5))
        await rig.wait(0.5)
        assert not rig["penalty"] and rig["t_s"] < 600
    rig.set(throttle=0, independent=1, automatic=8)
    await rig.never("penalty == 1 or emergency == 1", for_s=60)
    assert rig["speed_mph"] == 0 and short_of_the_signal(100) < rig["head_mp"] < SIGNAL_MP


@pytest.mark.long
@pytest.mark.parametrize("seed", [1, 2])
async def test_it_can_stand_there_for_an_hour_under_gps_wander_and_then_leave(rig, seed):
    await rig.start(milepost=short_of_the_signal(50), seed=seed)
    rig.signal("E10", "stop")
    await rig.never("penalty == 1 or emergency == 1 or ptc_state != active", for_s=3600)
    rig.signal("E10", "clear")
    await rig.wait(3)
    rig.set(independent=0, throttle=2)
    await rig.never("penalty == 1 or emergency == 1", for_s=60)
    assert rig["head_mp"] > SIGNAL_MP


async def test_a_tachometer_that_sticks_in_a_tunnel_is_found_out_when_the_throttle_opens(rig):
    await rig.start(milepost=25.98, speed_mph=10)
    await rig.until("trouble contains 'no gps'")
    rig.fault("sensor_stuck", device="locomotive")
    rig.set(throttle=8)
    await rig.until("event contains 'PTC enforced: speed unknown'", within_s=15)


def with_its_rear_at_a_signal(folder, brakes, percent=0.0, past_ft=10):
    """Stopped from 2 mph, with an opposing signal at stop so far behind where its rear ends up."""

    def stopped(signal_mp):
        (folder / "line.toml").write_text(
            'format = 1\nname = "Invented"\nfrom_mp = 0.0\nto_mp = 9.0\n'
            f"grade = [{{ from_mp = 0.0, to_mp = 9.0, percent = {percent} }}]\n"
            f'signal = [{{ id = "W", mp = {signal_mp}, direction = "decreasing" }}]\n'
        )
        steps = [{"at_s": 0, "signal": {"id": "W", "aspect": "stop"}}, {"at_s": 1, "set": brakes}]
        start = {"milepost": 5, "speed_mph": 2, "set": {"throttle": 2 * bool(percent)}}
        keys = {"format": 1, "territory": "line.toml", "consist": "local", "duration_s": 200}
        run = virtual_run(scenario_from(keys | {"start": start, "step": steps}, folder))
        run.advance(35)
        return run

    signal_mp = stopped(1.0).row["rear_mp"] - past_ft / FT_PER_MILE
    return stopped(signal_mp), signal_mp


def enforced(run):
    return [each.text for each in run.events if each.kind == "ptc_enforcement"]


@pytest.mark.parametrize(
    ("brakes", "percent"),
    [
        ({"independent": 1}, 0.0),
        ({"automatic": 10, "bail": True}, 0.0),
        pytest.param({"automatic": 15, "throttle": 0}, 1.0, marks=pytest.mark.long),
    ],
)
def test_slack_that_settles_with_the_rear_at_an_opposing_signal_is_no_reverse_move(
    tmp_path, brakes, percent
):
    run, _ = with_its_rear_at_a_signal(tmp_path, brakes, percent)
    assert run.row["speed_mph"] == 0 and not enforced(run)
    if not percent:
        run.world.stand.set(independent=1, automatic="release", bail=False)
        run.advance(25)
        run.world.stand.set(independent=0, throttle=2)
        run.advance(15)
        assert run.row["speed_mph"] > 1 and not enforced(run)


@pytest.mark.parametrize("independent", [0, pytest.param(0.2, marks=pytest.mark.long)])
def test_a_train_that_then_rolls_back_is_stopped_short_of_it(tmp_path, independent):
    run, signal_mp = with_its_rear_at_a_signal(tmp_path, {"automatic": 15, "throttle": 0}, 1.0, 20)
    run.world.stand.set(independent=independent, automatic="release")
    run.advance(60)
    assert enforced(run) and run.row["speed_mph"] == 0 and run.row["rear_mp"] > signal_mp

"""No safety is bought by keeping a well-handled train from its work."""

import pytest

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

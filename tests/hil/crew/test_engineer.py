import pytest

LINE = """format = 1\nname = "x"\nfrom_mp = 0\nto_mp = 20
grade = [{{ from_mp = 0, to_mp = 20, percent = {percent} }}]
speed = [{{ from_mp = 0, to_mp = 20, mph = 40 }}, {{ from_mp = 3.2, to_mp = 3.3, mph = 20 }}]
signal = [{{ id = "S", mp = 4.5, direction = "increasing" }}]"""
WRONG = "penalty == 1 or emergency == 1 or broken_knuckles > 0 or speed_mph > ptc_limit_mph"


@pytest.mark.parametrize(
    ("consist", "percent", "start"),
    [
        pytest.param("grain", 0, {}, marks=pytest.mark.long),
        pytest.param("manifest", -1.5, {}, marks=pytest.mark.long),
        pytest.param("coal", 0.8, {}, marks=pytest.mark.long),
        pytest.param("passenger", -0.5, {}, marks=pytest.mark.long),
        ("light-engine", 0, {}),
        pytest.param("local", -1.0, {"brake_valve": "24RL"}, marks=pytest.mark.long),
        pytest.param("local", 0, {"ptc": "cut_out"}, marks=pytest.mark.long),
    ],
)
async def test_it_starts_slows_stops_for_a_signal_and_goes_on(rig, write, consist, percent, start):
    line = write("line.toml", LINE.format(percent=percent))
    await rig.start(territory=line, consist=consist, engineer="auto", **start)
    rig.signal("S", "stop")
    await rig.until(f"rear_speed_mph > 0.2 or speed_mph > 2 or {WRONG}", within_s=200)
    assert rig["speed_mph"] <= 2  # CSX 5551
    await rig.until(f"(speed_mph == 0 and head_mp > 4.2) or {WRONG}", within_s=2500)
    assert 4.2 < rig["head_mp"] < 4.5 and rig["speed_mph"] == rig["penalty"] == 0
    rig.signal("S", "clear")
    await rig.until(f"head_mp > 4.6 or {WRONG}", within_s=1800)
    assert rig["head_mp"] > 4.6


@pytest.mark.long
async def test_it_stops_when_the_dynamic_brake_fails_and_goes_on_slowly(rig):
    await rig.start(
        territory="mountain", consist="coal", engineer="auto", milepost=222.5, direction="decreasing",
        speed_mph=20, set={"dynamic": 6, "automatic": 7},
    )  # fmt: skip
    await rig.wait(60)
    rig.fault("dynamic_brake_failure")
    await rig.until("speed_mph == 0 or speed_mph > 28 or penalty == 1", within_s=200)
    assert rig["speed_mph"] == 0  # CSX 5559 A.3
    await rig.until("speed_mph > 10", within_s=1500)
    await rig.never("speed_mph > 15", for_s=200)

import pytest

LONG_GRAIN, LONG_EMPTIES, LONG_MANIFEST, LONG_COAL = (
    pytest.param(name, marks=pytest.mark.long) for name in ("grain", "empties", "manifest", "coal")
)


@pytest.fixture
def line(write):
    """Something to obey at MP 10, whichever way the train comes."""

    def line(percent, direction, mph=None):
        sign = 1 if direction == "increasing" else -1
        slow = (
            f", {{ from_mp = {9.75 + sign / 4}, to_mp = {10.25 + sign / 4}, mph = {mph} }}"
            if mph
            else ""
        )
        text = f"""format = 1\nname = "x"\nfrom_mp = 0\nto_mp = 20
            grade = [{{ from_mp = 0, to_mp = 20, percent = {sign * percent} }}]
            speed = [{{ from_mp = 0, to_mp = 20, mph = 79 }}{slow}]
            signal = [{{ id = "S", mp = 10, direction = "{direction}" }}]"""
        start = {
            "territory": write("line.toml", text),
            "milepost": 10 - sign * 2.5,
            "direction": direction,
        }
        return start, f"head_mp {'>' if sign > 0 else '<'} 10"

    return line


@pytest.mark.parametrize(
    "consist", ["grain", LONG_EMPTIES, LONG_MANIFEST, "passenger", "light-engine", LONG_COAL]
)
@pytest.mark.parametrize(
    ("percent", "direction", "mph"), [(0, "increasing", 50), (-1.5, "decreasing", 25)]
)
async def test_an_unattended_train_is_warned_and_stopped_short(
    rig, line, consist, percent, direction, mph
):
    start, past = line(percent, direction)
    await rig.start(consist=consist, speed_mph=mph, seed=len(consist), **start)
    rig.signal("S", "stop")
    await rig.until("ptc_banner contains 'WARNING: BRAKING IN' and penalty == 0")
    await rig.until(f"speed_mph == 0 or {past}")
    assert rig["penalty"] == 1 and rig["speed_mph"] == 0
    assert abs(rig["head_mp"] - 10) * 5280 < (3200 if percent else 1200)


@pytest.mark.parametrize("consist", [LONG_GRAIN, LONG_EMPTIES, LONG_MANIFEST, "passenger"])
@pytest.mark.parametrize(
    ("percent", "direction", "mph"), [(0, "decreasing", 50), (-1.5, "increasing", 25)]
)
async def test_an_unattended_train_is_slowed_before_a_limit(
    rig, line, consist, percent, direction, mph
):
    start, past = line(percent, direction, mph=20)
    await rig.start(consist=consist, speed_mph=mph, **start)
    await rig.until(f"speed_mph == 0 or {past}")
    assert rig["penalty"] == 1 and rig["speed_mph"] <= 20


@pytest.mark.parametrize("consist", [LONG_GRAIN, LONG_EMPTIES, LONG_MANIFEST, "passenger"])
@pytest.mark.parametrize(("percent", "mph"), [(0, 45), (-1.5, 20)])
async def test_a_train_braked_on_the_warning_is_not_penalised(rig, line, consist, percent, mph):
    start, past = line(percent, "increasing")
    await rig.start(consist=consist, speed_mph=mph, **start)
    rig.signal("S", "stop")
    await rig.until("ptc_banner contains WARNING")
    rig.set(automatic=7)
    await rig.wait(20)
    rig.set(automatic=20)
    await rig.until(f"speed_mph == 0 or penalty == 1 or {past}")
    assert (rig["speed_mph"], rig["penalty"]) == (0, 0)


async def test_the_countdown_tells_the_truth(rig):
    await rig.start(consist="grain", milepost=7.5, speed_mph=45)
    rig.signal("E10", "stop")
    await rig.until("ptc_banner == 'WARNING: BRAKING IN 45 SEC'")
    assert await rig.until("penalty == 1") == pytest.approx(45, abs=2)


async def test_a_penalty_outlasts_the_signal_that_caused_it(rig):
    await rig.start(milepost=9.3, speed_mph=45)
    rig.signal("E10", "stop")
    await rig.until("penalty == 1")
    rig.signal("E10", "clear")
    rig.set(automatic="suppression")
    await rig.until("speed_mph == 0 or penalty == 0")
    assert rig["penalty"] == 1


async def test_a_signal_dropped_too_near_brings_the_emergency(rig):
    await rig.start(consist="grain", milepost=9.45, speed_mph=45)
    rig.signal("E10", "stop")
    await rig.until("emergency == 1", within_s=3)
    await rig.until("speed_mph == 0")
    assert rig["head_mp"] < 10


async def test_a_silent_wayside_is_a_stop_target_that_permission_lifts(rig):
    await rig.start(milepost=9.3, speed_mph=30)
    rig.fault("wayside_silent", id="E10")
    await rig.until("ptc_target == 'unknown signal E10'", within_s=3)
    await rig.until("ptc_prompt contains 'PASS THE STOP SIGNAL'")
    assert rig["head_mp"] < 10
    rig.press("RECEIVED", "CONFIRM")
    await rig.until("ptc_target == 'restricted speed'", within_s=3)


async def test_signals_follow_the_train_ahead(rig):
    await rig.start(milepost=9.0)
    rig.do(train={"id": "A", "milepost": 11.5, "speed_mph": 30, "length_ft": 1000})
    await rig.until("ptc_target == 'stop signal E10'", within_s=1)
    assert await rig.until("ptc_target == 'restricted speed'") == pytest.approx(83, abs=3)
    await rig.until("ptc_target == 'stop signal E14'", within_s=250)

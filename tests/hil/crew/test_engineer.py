import pytest

from hil.examiner.live import LiveExaminer
from hil.files.scenario.condition import parse_condition
from hil.files.scenario.loading import scenario_from
from hil.run.run import virtual_run
from onboard.units import FT_PER_MILE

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


CLIMB = """format = 1\nname = "x"\nfrom_mp = 0\nto_mp = 40
grade = [{{ from_mp = 0, to_mp = 40, percent = {percent} }}]
speed = [{{ from_mp = 0, to_mp = 40, mph = 30 }}]
signal = [{{ id = "T", mp = 20, direction = "decreasing" }}]"""
OWN_CONSISTS = {
    "dc": "sd40,2,190,69,\nboxcar,40,100,60,",
    "pushed": "sd70ac,2,208,73,lead\nboxcar,70,110,60,\nes44ac,1,216,73,remote",
}
SLACK_FT_PER_CAR = 1 / 12


class Climb:
    """The automatic engineer on an even climb towards milepost 0, with the examiner aboard."""

    def __init__(self, write, consist, percent, start, **keys):
        line = write("line.toml", CLIMB.format(percent=-percent))
        if consist in OWN_CONSISTS:
            rows = f"kind,count,tons,length_ft,role\n{OWN_CONSISTS[consist]}\n"
            consist = write("own.csv", rows).name
        start = {"milepost": 19.0, "direction": "decreasing"} | start
        file = {"format": 1, "title": "x", "territory": line.name, "consist": consist, "seed": 1}
        file |= {"duration_s": 5000, "engineer": "auto", "start": start, **keys}
        scenario = scenario_from(file, line.parent)
        self._live = LiveExaminer(scenario)
        self.run = virtual_run(scenario, self._live)
        self._least_mp = self.run.row["head_mp"]

    @property
    def findings(self):
        return [each.text for each in self._live.examiner.findings]

    def reaches(self, condition, within_s):
        """Meanwhile nothing may break, be enforced, or roll back further than the slack."""
        holds = parse_condition(condition)
        slack_ft = SLACK_FT_PER_CAR * len(self.run.world.train.consist.vehicles)
        for _ in range(within_s):
            self.run.advance(1)
            row = self.run.row
            self._least_mp = min(self._least_mp, row["head_mp"])
            assert (row["head_mp"] - self._least_mp) * FT_PER_MILE <= slack_ft
            assert row["broken_knuckles"] == row["penalty"] == row["emergency"] == 0
            if holds(row):
                return True
        return False


@pytest.mark.long
@pytest.mark.parametrize(("consist", "percent"), [("manifest", 1.3), ("light-engine", 2.5)])
def test_it_restarts_from_a_signal_on_a_climb(write, consist, percent):
    steps = [
        {"at_s": 0, "signal": {"id": "T", "aspect": "stop"}},
        {"when": "speed_mph == 0 and t_s > 20", "say": "Stopped"},
        {"after_s": 30, "signal": {"id": "T", "aspect": "clear"}},
    ]
    climb = Climb(write, consist, percent, {"milepost": 20.662879, "speed_mph": 15}, step=steps)
    assert climb.reaches("speed_mph == 0 and head_mp > 20", within_s=500)
    assert climb.reaches("head_mp < 19.9 and speed_mph > 10", within_s=600)
    assert climb.findings == []


@pytest.mark.parametrize(
    ("consist", "percent", "rail"),
    [
        pytest.param("manifest", 1.3, "snow", id="on sand"),
        pytest.param("pushed", 2.2, "dry", id="with the remote above the head end"),
        pytest.param("coal", 1.5, "wet", id="with distributed power"),
    ],
)
def test_it_starts_a_heavy_train_on_a_climb(write, consist, percent, rail):
    climb = Climb(write, consist, percent, {"rail": rail})
    assert climb.reaches("speed_mph > 5 or wheel_slip == 1", within_s=400)
    assert climb.run.row["wheel_slip"] == 0
    assert climb.findings == []


def test_it_pulls_harder_than_the_weakest_knuckle_where_stronger_ones_lead(write):
    climb = Climb(write, "manifest", 2.2, {})
    assert climb.reaches("speed_mph > 5 and max_draft_klb > 300", within_s=400)


@pytest.mark.parametrize(
    ("consist", "percent", "rail"),
    [
        pytest.param("grain", 1.5, "dry", id="effort"),
        pytest.param("manifest", 2.0, "snow", id="adhesion"),
        pytest.param("long-manifest", 0.9, "dry", id="knuckles"),
    ],
)
def test_it_holds_a_train_that_cannot_be_started(write, consist, percent, rail):
    climb = Climb(write, consist, percent, {"rail": rail})
    assert not climb.reaches("throttle > 0 or speed_mph > 0.5", within_s=150)
    assert climb.run.row["hand_brakes"] > 0 and climb.run.row["independent"] == 1


@pytest.mark.long
def test_it_stops_to_cool_its_motors_and_goes_on(write):
    climb = Climb(write, "dc", 2.2, {})
    assert climb.reaches("motors_hot == 1", within_s=1200)
    assert climb.reaches("speed_mph == 0 and throttle == 0", within_s=60)
    assert not climb.reaches("throttle > 0", within_s=1190)  # CSX 5404 B
    assert climb.reaches("speed_mph > 5", within_s=600)
    assert climb.findings == []

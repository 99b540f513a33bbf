from itertools import pairwise
from statistics import median

from pytest import approx


def test_the_valve_keeps_its_period_and_its_watchdog(rig):
    rig.start(speed_mph=20)
    rig.wait(3)
    times_s = [frame.t_s for frame in rig.frames("BrakeStatus")]
    assert median(b - a for a, b in pairwise(times_s)) == approx(0.1, abs=0.02)
    rig.fault("onboard_dead")
    rig.until("penalty == 1", within_s=2)
    last = rig.frames("BrakeCommand")[-1]
    tripped = next(frame for frame in rig.frames("BrakeStatus") if frame.signals["watchdog"])
    assert 0.45 < tripped.t_s - last.t_s < 0.65

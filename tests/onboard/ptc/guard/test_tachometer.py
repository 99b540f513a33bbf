import pytest

from firmware_bridge.frames import LocomotiveStatus
from onboard.ptc.guard.tachometer import Tachometer

pytestmark = pytest.mark.braking


@pytest.fixture
def believed():
    tachometer = Tachometer()

    def believed(seconds, mph, effort_klb=0, gps_fps=None, rear_moving=None, braked=True):
        wheels = LocomotiveStatus(mph, effort_klb=effort_klb)
        return tachometer.believed(seconds, wheels, gps_fps, rear_moving, braked) is wheels

    return believed


@pytest.mark.parametrize("wheels", [None, LocomotiveStatus(30, tachometer_failed=True)])
def test_one_that_is_silent_or_reports_a_fault_is_not_believed(wheels):
    assert Tachometer().believed(1, wheels, 44, True, True) is None


@pytest.mark.parametrize("gps_fps", [None, 1])
def test_one_that_reads_nothing_while_the_rear_moves_is_stuck_after_6_seconds(believed, gps_fps):
    assert believed(6, 0, gps_fps=gps_fps, rear_moving=True)
    assert not believed(0.25, 0, gps_fps=gps_fps, rear_moving=True)


@pytest.mark.parametrize(("gps_fps", "rear_moving"), [(0, True), (None, False), (1, None)])
def test_a_rear_that_stands_or_a_gps_that_agrees_starts_those_seconds_again(
    believed, gps_fps, rear_moving
):
    assert believed(5, 0, rear_moving=True)
    assert believed(100, 0, gps_fps=gps_fps, rear_moving=rear_moving)
    assert believed(6, 0, rear_moving=True)


@pytest.mark.parametrize(
    ("effort_klb", "gps_fps", "stuck"),
    [
        (65, 44, True), (35, 44, True), (64.9, 44, False), (35.1, 44, False),
        (50, 46, True), (50, 42, True), (50, 45.9, False), (50, 42.1, False), (50, None, False),
    ],
)  # fmt: skip
def test_one_that_misses_a_change_of_15_klb_or_2_fps_is_stuck_6_seconds_later(
    believed, effort_klb, gps_fps, stuck
):
    assert believed(100, 30, 50, 44)
    assert believed(6, 30, effort_klb, gps_fps)
    assert believed(0.25, 30, 50, 44) != stuck


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("gps_fps", "stuck"), [(0, False), (42, False), (46, True)])
def test_with_no_brake_on_gps_cannot_talk_the_speed_down(believed, sign, gps_fps, stuck):
    assert believed(1, 30, gps_fps=sign * 44, braked=False)
    assert believed(100, 30, gps_fps=sign * gps_fps, braked=False) != stuck


def test_a_first_fix_shows_no_change(believed):
    assert believed(1, 30)
    assert believed(100, 30, gps_fps=44)


def test_one_that_moves_again_is_believed_again(believed):
    believed(1, 30)
    assert not believed(7, 30, 50)
    assert believed(100, 30.1, 50)

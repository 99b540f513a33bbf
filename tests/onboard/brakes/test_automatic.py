import pytest

from firmware_bridge.frames import StandControls, StandSwitches
from onboard.brakes.automatic import AutomaticBrake, full_service_psi, positions_of
from onboard.rules.profile import rules_of

pytestmark = pytest.mark.braking


@pytest.fixture
def brake():
    return AutomaticBrake(rules_of("csx"))


def held(brake, position, seconds=1.0, regulating_psi=90, **switches):
    """A number is a reduction in the service zone."""
    if isinstance(position, str):
        stand = StandControls(automatic=position)
    else:
        stand = StandControls(automatic="service_zone", reduction_psi=position)
    return brake.step(seconds, stand, StandSwitches(regulating_psi, **switches))


@pytest.mark.parametrize(
    ("position", "psi"),
    [
        ("release", 90), ("running", 90), ("lap", 90), ("minimum", 84), (12, 78), ("full_service", 64),
        ("suppression", 64), ("handle_off", 0), ("emergency", 0),
    ],
)  # fmt: skip
def test_each_position_asks_for_its_pressure(brake, position, psi):
    assert held(brake, position) == psi


@pytest.mark.parametrize(("regulating_psi", "reduction_psi"), [(70, 20), (90, 26), (110, 32)])
def test_full_service_is_deeper_from_a_higher_pressure(regulating_psi, reduction_psi):
    assert full_service_psi(regulating_psi) == pytest.approx(reduction_psi)


def test_only_a_24rl_has_a_lap_and_only_the_others_a_suppression():
    assert {"lap", "suppression"} & {*positions_of("24RL")} == {"lap"}
    for valve_type in ("electronic", "26", "30"):
        assert {"lap", "suppression"} & {*positions_of(valve_type)} == {"suppression"}


def test_service_takes_3_psi_a_second_until_it_is_lapped_or_empty(brake):
    assert held(brake, "service", 2) == 84
    assert held(brake, "lap", 60) == 84
    assert held(brake, "service", 29) == 0


def test_first_service_makes_a_minimum_reduction_and_goes_on_slowly(brake):
    assert held(brake, "first_service") == 84
    assert held(brake, "first_service", 20) == pytest.approx(82)


@pytest.mark.parametrize(("cut_out_valve", "psi"), [("freight", 70), ("passenger", 80)])
def test_only_the_passenger_setting_releases_in_steps(brake, cut_out_valve, psi):
    held(brake, 20, cut_out_valve=cut_out_valve)
    assert held(brake, 10, cut_out_valve=cut_out_valve) == psi


@pytest.mark.parametrize("position", ["release", "running"])
def test_a_pressure_that_was_taken_down_is_restored_only_by_a_release(brake, position):
    held(brake, "release")
    assert brake.hold_at_most(64) == 64
    assert held(brake, "minimum") == 64
    assert held(brake, position) == 90


@pytest.mark.parametrize(("position", "psi"), [(30, 60), ("handle_off", 0)])
def test_a_penalty_never_raises_the_pressure(brake, position, psi):
    held(brake, position)
    assert brake.hold_at_most(64) == psi


def test_a_pressure_that_is_not_yet_known_is_held_at_nothing(brake):
    assert brake.hold_at_most(64) == 0


@pytest.mark.parametrize(
    ("valve_type", "regulating_psi", "position", "psi"),
    [
        ("26", 114, "suppression", 90), ("30", 114, "suppression", 90), ("26", 113, "suppression", 80.1),
        ("electronic", 114, "suppression", 80.8), ("26", 114, "full_service", 80.8),
    ],
)  # fmt: skip
def test_a_26_or_30_set_to_114_holds_90_in_suppression(
    brake, valve_type, regulating_psi, position, psi
):
    assert held(brake, position, 1, regulating_psi, valve_type=valve_type) == pytest.approx(psi)

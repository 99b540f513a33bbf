import numpy as np
import pytest

from hil.files.scenario.loading import load_scenario
from hil.lab import direct
from hil.lab.validation.air import standing
from hil.lab.validation.field import field_hill_train, hours_held
from hil.run.run import virtual_run
from hil.train.conditions import Conditions
from onboard.units import PA_PER_PSI

CARS = 40
DEEP_COLD_F = -16


def lost_psi(apply, minutes=1, **conditions):
    """By each car's cylinder, once the application is complete."""
    train = standing(CARS, Conditions(**conditions))
    apply(train)
    train.run(90)
    before_pa = train.air["cylinder_pa"].copy()
    train.run(60 * minutes)
    return (before_pa - train.air["cylinder_pa"])[-CARS:] / PA_PER_PSI


def test_every_cylinder_leaks_a_little_and_some_far_more_than_others():
    lost = lost_psi(direct.full_service)
    assert 0 < 10 * lost.min() < lost.max() < 1


def test_the_leak_grows_sharply_in_deep_cold_and_not_before():
    warm, freezing, cold = (
        np.median(lost_psi(direct.full_service, temperature_f=f)) for f in (68, 32, DEEP_COLD_F)
    )
    assert freezing == pytest.approx(warm, rel=0.05)
    assert cold > 100 * warm


def test_the_seed_chooses_the_cars_that_leak():
    first, again, other = (lost_psi(direct.full_service, seed=seed).tolist() for seed in (1, 1, 2))
    assert first == again and np.argmax(first) != np.argmax(other)


def test_an_emergency_lasts_longer_for_the_reservoirs_feed_it():
    service, emergency = (
        lost_psi(apply, 5, temperature_f=DEEP_COLD_F).sum()
        for apply in (direct.full_service, direct.emergency)
    )
    assert 0 < emergency < service / 3


@pytest.mark.parametrize("apply", [direct.full_service, direct.emergency])
def test_the_air_that_leaks_is_accounted_for(apply):
    train = standing(CARS, Conditions(temperature_f=-60))
    began = train.stored_air() + train.air["exhausted_air"].sum()
    apply(train)
    train.run(900)
    expected = began + train.groups["compressed_air"].sum() - train.air["exhausted_air"].sum()
    assert train.stored_air() == pytest.approx(expected, rel=1e-6)
    assert train.air["cylinder_air"].min() >= 0


def test_the_field_hill_train_is_the_report_s():
    consist = field_hill_train()
    tons = sum(each.tons for each in consist.vehicles)
    assert (consist.cars, tons, consist.length_ft) == pytest.approx((112, 15_042, 6676))


@pytest.mark.long
@pytest.mark.parametrize("seed", [101, 102, 103])
@pytest.mark.parametrize("temperature_f", [-13, -18.4])
def test_the_field_hill_train_rolls_after_two_to_four_hours(seed, temperature_f):
    assert 2 <= hours_held(Conditions(seed=seed, temperature_f=temperature_f), 4) <= 4


FIELD_HILL = """format = 1
territory = "mountain"
consist = "hoppers.csv"
duration_s = 14400
until = "head_ft > 300"

[start]
milepost = 212.0
direction = "decreasing"
temperature_f = -16

[[step]]
at_s = 0
set = { automatic = "emergency" }

[[expect]]
never = "head_ft > 100 and t_s < 7200"
finally = "head_ft > 300"
"""


@pytest.mark.long
def test_it_rolls_away_in_a_scenario_too(write):
    write("hoppers.csv", "kind,count,tons,length_ft\nac4400,3,210,73\nhopper,112,128.68,57.65\n")
    run = virtual_run(load_scenario(write("field-hill.toml", FIELD_HILL)))
    run.finish()
    assert run.passed

import pytest

from hil.lab.validation import air, field, numerics
from hil.lab.validation.steep_grades import LIMIT_PSI, Descent, balancing_psi, descents


@pytest.mark.parametrize(
    "part",
    [
        air.equalization,
        pytest.param(air.charging, marks=pytest.mark.long),
        air.propagation,
        air.stability,
        pytest.param(field.field_hill, marks=pytest.mark.long),
        field.rack,
        numerics.conservation,
        numerics.convergence,
    ],
)
def test_the_train_meets_the_books(part):
    checks = list(part())
    assert checks and [check for check in checks if not check.met] == []


@pytest.mark.long
def test_the_heaviest_train_of_each_steep_grade_column_balances():
    heaviest = {(each.percent, each.unit, each.mph): each for each in descents()}
    assert len(heaviest) == 21
    assert max(map(balancing_psi, heaviest.values())) < LIMIT_PSI


def test_a_train_that_the_tables_forbid_does_not_balance():
    assert balancing_psi(Descent(2.21, True, 14_000, 35, 4)) >= LIMIT_PSI

import pytest

from onboard.ptc.demands import Demand, latched

pytestmark = pytest.mark.braking


@pytest.mark.parametrize("stopped", [False, True])
def test_the_first_demand_names_the_cause_and_any_may_ask_for_the_emergency(stopped):
    assert latched(None, False, [Demand("A"), Demand("B")], stopped) == ("A", False)
    assert latched(None, False, [Demand("A"), Demand("B", True)], stopped) == ("A", True)


def test_a_later_demand_changes_no_cause_and_ends_no_emergency():
    assert latched("A", True, [Demand("B")], False) == ("A", True)


@pytest.mark.parametrize("emergency", [False, True])
def test_an_enforcement_outlasts_its_demand_until_the_stop(emergency):
    assert latched("A", emergency, [], False) == ("A", emergency)
    assert latched("A", emergency, [], True) == (None, False)

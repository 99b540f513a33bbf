import pytest

from hil.files.consists.consist import unit_train
from hil.files.consists.loading import load_consist
from hil.files.library import find
from hil.lab.single_stop import single_stop
from hil.train.conditions import Conditions


def stop_of(consist, emergency=True, **case):
    return single_stop(consist, Conditions(speed_mph=20), 0, emergency, **case)


@pytest.mark.parametrize("emergency", [False, True])
def test_bailing_off_costs_a_short_train_most(emergency):
    short, long = (
        stop_of(consist, emergency, bail=True).distance_ft / stop_of(consist, emergency).distance_ft
        for consist in (unit_train(10), unit_train(100))
    )
    assert short > long > 1.03


@pytest.mark.parametrize("name", ["grain", "coal", "intermodal"])
def test_vented_at_the_head_end_only_the_pipe_empties_from_there_alone(name):
    consist = load_consist(find("consists", name))
    both, head = stop_of(consist), stop_of(consist, head_end_only=True)
    both_psi, head_psi = (dict(each.pipe_psi)[1.0] for each in (both, head))
    assert max(both_psi[0], both_psi[-1], head_psi[0]) < 45
    assert head_psi[len(head_psi) // 3 :].min() > 85
    assert head.distance_ft > 1.05 * both.distance_ft

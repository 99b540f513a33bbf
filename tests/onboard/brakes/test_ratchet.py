import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from firmware_bridge.frames import BrakeCommand, LocomotiveCommand
from onboard.brakes.ratchet import Ratchet

pytestmark = pytest.mark.braking


def commands(independent_psi=0, dynamic=0, reverser="forward", bail=False):
    return (
        BrakeCommand(64, 64, independent_psi, cut_in=True, bail=bail),
        LocomotiveCommand(dynamic=dynamic, reverser=reverser, horn=True),
    )


def test_the_engineer_has_the_brakes_while_ptc_does_not_enforce():
    ratchet = Ratchet()
    ratchet.step(100, True, *commands(72, 8))
    assert ratchet.step(101, False, *commands(bail=True)) == commands(bail=True)


def test_while_it_enforces_they_only_go_on_and_the_bail_is_dead():
    ratchet = Ratchet()
    assert ratchet.step(0, True, *commands(30, 4, bail=True)) == commands(30, 4)
    for now_s in range(1, 20):
        assert ratchet.step(now_s, True, *commands()) == commands(30, 4)
    assert ratchet.step(20, True, *commands(72, 8)) == commands(72, 8)


@pytest.mark.parametrize(("after_s", "restored"), [(5.0, True), (5.25, False)])
def test_a_brake_that_was_on_in_the_last_5_seconds_is_put_back(after_s, restored):
    ratchet = Ratchet()
    for now_s in (100, 101):
        ratchet.step(now_s, False, *commands(30, 4))
    ratchet.step(102, False, *commands())
    assert ratchet.step(101 + after_s, True, *commands()) == (
        commands(30, 4) if restored else commands()
    )


def test_centring_the_reverser_does_not_take_the_dynamic_brake_away():
    ratchet = Ratchet()
    ratchet.step(0, True, *commands(dynamic=0.5))
    assert ratchet.step(1, True, *commands(dynamic=8, reverser="neutral")) == commands(dynamic=0.5)


def braking(air, traction):
    return air.independent_psi, traction.dynamic * (traction.reverser != "neutral"), not air.bail


handles = st.builds(
    commands, st.integers(0, 72), st.integers(0, 8), st.sampled_from(["forward", "neutral", "reverse"]), st.booleans()
)  # fmt: skip


@settings(max_examples=60)
@given(
    st.lists(
        st.tuples(st.sampled_from([0.05, 1.0, 4.0]), st.booleans(), handles),
        min_size=2,
        max_size=12,
    )
)
def test_it_only_ever_adds_braking_and_gives_none_back_while_enforcing(history):
    ratchet, now_s, held = Ratchet(), 0.0, (0, 0, False)
    for dt_s, enforcing, asked in history:
        now_s += dt_s
        air, traction = ratchet.step(now_s, enforcing, *asked)
        given = braking(air, traction)
        for least in [braking(*asked), held] if enforcing else [braking(*asked)]:
            assert all(ours >= theirs for ours, theirs in zip(given, least, strict=True))
        assert (
            replace(air, independent_psi=asked[0].independent_psi, bail=asked[0].bail) == asked[0]
        )
        assert replace(traction, dynamic=asked[1].dynamic, reverser=asked[1].reverser) == asked[1]
        held = given if enforcing else (0, 0, False)

from random import Random

import pytest

from hil.bench.conformance import hearing
from hil.bench.conformance.probe import Setup
from hil.bench.conformance.requirements import REQUIREMENTS
from hil.bench.conformance.suite import SUITES, in_virtual_time, passed
from tests.hil.bench.conformance.broken import BROKEN, imperfect

SHORT = (
    "comes up released",
    "dumps the equalizing reservoir",
    "BrakeStatus.watchdog stuck at False",
    "confirms when its valve has closed",
)


def told(results):
    return {
        each.requirement.number: str(each.finding or each.reason)
        for each in results
        if each.verdict != "passed"
    }


def test_every_requirement_is_tried_and_has_a_device_that_breaks_it():
    assert {each.number for suite in SUITES.values() for each in suite.requirements} == set(
        REQUIREMENTS
    )
    assert {each.number for each in BROKEN} == set(REQUIREMENTS)
    assert len(BROKEN) >= 60


@pytest.mark.parametrize("device", SUITES)
async def test_a_stand_in_meets_every_requirement(device):
    assert told(await in_virtual_time(device, Setup())) == {}


@pytest.mark.parametrize(
    "broken",
    [
        pytest.param(
            each,
            id=f"{each.number} {each.device} {each.bug}",
            marks=[pytest.mark.long] * (each.bug not in SHORT),
        )
        for each in BROKEN
    ],
)
async def test_a_broken_device_is_caught_by_the_number_that_it_breaks(broken):
    results = await in_virtual_time(broken.device, Setup(), make=broken.make)
    failed = {each.requirement.number for each in results if each.verdict == "failed"}
    assert broken.number in failed, told(results)
    assert not passed(results)
    assert failed <= {each.number for each in SUITES[broken.device].requirements}


@pytest.mark.long
@pytest.mark.parametrize(
    ("device", "make"),
    [
        pytest.param(device, make, id=f"{device} {how}")
        for device in SUITES
        for how, make in imperfect(device)
    ],
)
async def test_a_device_as_good_as_real_hardware_passes(device, make):
    assert told(await in_virtual_time(device, Setup(), make=make)) == {}


@pytest.mark.long
@pytest.mark.parametrize("device", ["brake_valve", "alerter", "locomotive"])
async def test_the_two_readings_of_the_requirements_agree_in_other_random_sequences(
    device, monkeypatch
):
    for seed, (_, make) in enumerate(5 * list(imperfect(device))):
        monkeypatch.setattr(hearing, "Random", lambda _, seed=seed: Random(seed + 2))
        found = await in_virtual_time(device, Setup(), ["C10"], make)
        assert passed(found), (seed, [str(each.finding) for each in found if each.finding])

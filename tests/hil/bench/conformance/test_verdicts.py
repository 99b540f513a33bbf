"""Who is blamed, what counts as a pass, and how it is told."""

import asyncio
import time
from functools import partial
from xml.etree import ElementTree

import pytest

from hal.live.link_state import LinkState
from hal.memory import MemoryWiring
from hil.bench.conformance.clocks import RealClock, VirtualClock
from hil.bench.conformance.findings import Disturbed
from hil.bench.conformance.hand import Operator
from hil.bench.conformance.junit import junit
from hil.bench.conformance.on_trial import our_stand_in
from hil.bench.conformance.probe import Probe, Setup
from hil.bench.conformance.suite import SUITES, passed, results
from tests.hil.bench.conformance.broken import BROKEN


class Stalling(VirtualClock):
    """The device runs on for 2 s at each of these times, while Headend does nothing."""

    def __init__(self, step, times_s):
        super().__init__(step)
        self._times_s = list(times_s)

    async def tick(self):
        await super().tick()
        if self._times_s and self.now_s >= self._times_s[0]:
            del self._times_s[0]
            for _ in range(200):
                await super().tick()
            raise Disturbed("Headend stalled")


async def tried(device, make=None, stalls_s=(), only=(), hand=None):
    wiring = MemoryWiring()
    subject = (make or partial(our_stand_in, device, eot_id=12345))(wiring)
    probe = Probe(
        wiring, Stalling(subject.step, stalls_s), device, SUITES[device].sends, Setup(hand=hand)
    )
    return await results(probe, only)


def numbers(found, verdict):
    return [each.requirement.number for each in found if each.verdict == verdict]


async def test_what_needs_a_hand_is_not_tried_without_one_and_never_passed():
    found = await tried("control_stand")
    assert numbers(found, "not tried") == ["S3", "S4", "S5", "S6"] and passed(found)
    assert not passed(await tried("control_stand", only=["S3"]))


async def test_an_operator_is_asked_and_a_button_that_does_nothing_fails():
    asked = []
    found = await tried("alerter", only=["A5"], hand=Operator(asked.append))
    assert asked == ["Press the reset button once."] and numbers(found, "failed") == ["A5"]


@pytest.mark.parametrize(
    "device",
    [pytest.param(each, marks=[pytest.mark.long] * (each != "brake_valve")) for each in SUITES],
)
async def test_a_check_in_which_headend_stalls_is_repeated(device):
    found = await tried(device, stalls_s=[5, 19, 33, 61, 75, 103])
    assert passed(found), [each for each in found if each.verdict != "passed"]


async def test_if_headend_keeps_stalling_the_device_is_neither_blamed_nor_passed():
    found = await tried("brake_valve", stalls_s=range(2, 400, 3), only=["V14"])
    assert numbers(found, "inconclusive") == ["V14"] and not numbers(found, "failed")
    assert not passed(found)
    assert (
        ElementTree.fromstring(junit("brake_valve", found)).find(".//error").get("message")
        == "Headend stalled"
    )


async def test_a_stall_as_the_device_comes_up_cannot_be_made_good():
    assert numbers(await tried("brake_valve", stalls_s=[1.6], only=["V1"]), "inconclusive") == [
        "V1",
        "V2",
    ]


@pytest.mark.parametrize("device", SUITES)
async def test_a_device_that_is_not_there_fails_once_and_passes_nothing(device):
    class Absent:
        def __init__(self, wiring):
            self.step = lambda now_s: None

    found = await tried(device, Absent)
    assert len(numbers(found, "failed")) == 1 and not numbers(found, "passed")


async def test_a_failure_shows_its_evidence():
    slow = next(
        each for each in BROKEN if each[:3] == ("V17", "brake_valve", "times out in 0.70 s")
    )
    report = ElementTree.fromstring(
        junit("brake_valve", await tried("brake_valve", slow.make, only=["V17"]))
    )
    assert report.find("testsuite").get("failures") == "1"
    (case,) = report.findall(".//testcase[failure]")
    assert case.get("name") == "V17 applies a penalty without a heartbeat"
    assert (
        case.find("failure")
        .get("message")
        .startswith(
            "sent BrakeCommand(er_psi=90 penalty_psi=74 cut_in=1 bail=1), and then nothing in its place. "
            "The step before was BrakeCommand(er_psi=90 penalty_psi=74 cut_in=1 bail=1); "
            "expected PlantValve.penalty = 1 after 0.4 to 0.65 s, and to stay so; saw 1 after 0.7"
        )
    )


@pytest.mark.parametrize(
    ("bug", "number", "earlier"),
    [
        ("unlatches on an emergency", "V19", "the heartbeat was lost"),
        ("does not hold the handle's emergency", "V20", "the handle was in emergency"),
    ],
)
async def test_a_failure_says_what_led_up_to_it(bug, number, earlier):
    make = next(each.make for each in BROKEN if each.bug == bug)
    found = await tried("brake_valve", make, only=[number])
    assert f"Earlier, {earlier}" in next(e.finding.sent for e in found if e.verdict == "failed")


async def test_a_pass_shows_the_step_that_is_the_point_of_its_requirement():
    found = {each.requirement.number: each.finding for each in await tried("brake_valve")}
    for number in "V15", "V16", "V20", "V21":
        assert found[number].expected.startswith("PlantValve.vent = 1")
    for number in "V2", "V17", "V19", "C5":
        assert found[number].expected.startswith("PlantValve.penalty = 1")
    assert "StandControls stopped" in found["V21"].sent and found["V21"].saw == "1 for 16.00 s"


@pytest.mark.long
def test_with_no_adapter_the_report_is_valid_and_says_why(headend, tmp_path):
    can = f'can = {{ interface = "slcan", channel = "{tmp_path / "absent"}" }}'
    (rig := tmp_path / "rig.toml").write_text(f"format = 1\n{can}\ndevices.alerter.outside = true")
    result = headend("conformance", "alerter", "--rig", rig, "--junit", tmp_path / "a.xml")
    report = ElementTree.parse(tmp_path / "a.xml")
    assert result.returncode == 2 and "absent" in report.find(".//error").get("message")
    assert len(report.findall(".//error")) == len(report.findall(".//testcase"))


async def test_the_real_clock_owns_up_to_a_stall_and_to_a_lost_link():
    clock = RealClock([link := LinkState("the serial port")])
    link.down = "unplugged"
    with pytest.raises(Disturbed, match="lost the serial port"):
        await clock.tick()
    link.down, began_s = "", clock.now_s
    asyncio.get_running_loop().call_soon(time.sleep, 0.3)
    with pytest.raises(Disturbed, match="stalled"):
        await clock.tick()
    assert clock.lag_s(began_s, clock.now_s) > 0.25


def test_the_command_keeps_its_released_keys_and_lists_apart_what_was_not_tried(headend, tmp_path):
    result = headend(
        "conformance", "alerter", "--only", "a2", "--json", "--junit", tmp_path / "a.xml"
    ).json
    assert result["passed"] and not result["complete"]
    (check,) = result["checks"]
    assert (check["check"], check["failure"], check["requirement"]) == (
        "follows its commands",
        None,
        "A2",
    )
    assert check["sent"] and check["expected"] and check["saw"]
    assert (
        len(ElementTree.parse(tmp_path / "a.xml").findall(".//skipped"))
        == len(result["not_tried"])
        == 15
    )


@pytest.mark.long
@pytest.mark.parametrize(
    ("flags", "cause"),
    [(["--only", "V1"], "not a requirement"), (["--junit", "no/such/a.xml"], "cannot be written")],
)
def test_bad_input_is_refused_before_the_wait(headend, flags, cause):
    result = headend("conformance", "alerter", *flags)
    assert result.returncode == 2 and cause in result.stderr and not result.stdout


async def test_a_link_that_stays_lost_ends_the_suite_and_blames_nobody():
    class Unplugged(VirtualClock):
        async def tick(self):
            await super().tick()
            if self.now_s > 10:
                raise Disturbed("Headend lost the adapter")

    wiring = MemoryWiring()
    clock = Unplugged(our_stand_in("brake_valve", wiring, 12345).step)
    found = await results(Probe(wiring, clock, "brake_valve", SUITES["brake_valve"].sends, Setup()))
    assert "V17" in numbers(found, "inconclusive") and not numbers(found, "failed")
    assert clock.now_s < 20 and not passed(found)

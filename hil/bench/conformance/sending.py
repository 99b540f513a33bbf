"""How a device sends its CAN frames, judged on all that it sent during the other checks."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from statistics import median

from firmware_bridge.frame import COUNTER_MODULUS, FRAME_BYTES, Frame, checksum
from hil.bench.conformance.check import Check
from hil.bench.conformance.probe import Heard, Probe
from hil.bench.conformance.requirements import (
    C1,
    C2,
    C3,
    C4,
    GAPS_RUNNING,
    LONGEST_GAP_PERIODS,
    MOST_FRAMES_PER_S,
    MOST_MISSED_SHARE,
    USUAL_GAP_PERIODS,
    Requirement,
)

_SENT = "the frames of all the other checks"
_FEWEST_FRAMES = 20  # the counter has wrapped
_FLOOD_S = 2


def _pairs(probe: Probe, heard: list[Heard]) -> Iterator[tuple[Heard, Heard]]:
    """Each frame with the next, unless the device had leave to pause between them."""
    pauses = sorted(probe.pauses, reverse=True)
    for one, other in pairwise(heard):
        while pauses and pauses[-1][1] < one.at_s:
            pauses.pop()
        if not (pauses and pauses[-1][0] <= other.at_s):
            yield one, other


async def _listen(probe: Probe, plant: Frame | None) -> None:
    if plant:
        probe.put(plant)
    await probe.meet(*probe.kinds)
    for kind in probe.kinds:
        wanted = _FEWEST_FRAMES if kind.SEALED else GAPS_RUNNING
        lacking = wanted - sum(1 for _ in _pairs(probe, probe.heard[kind]))
        await probe.wait(lacking * kind.PERIOD_S)
    await probe.tick()


def keeps_its_period(probe: Probe) -> None:
    now = Heard(probe.now_s, b"", None)
    for kind, heard in probe.heard.items():
        gaps_s = [
            other.at_s - one.at_s - probe.clock.lag_s(one.at_s, other.at_s)
            for one, other in _pairs(probe, [*heard, now])
        ] or [0.0]
        starts = range(max(1, len(gaps_s) - GAPS_RUNNING + 1))
        usual_s = max(median(gaps_s[n : n + GAPS_RUNNING]) for n in starts)
        most_usual_s = USUAL_GAP_PERIODS * kind.PERIOD_S
        most_s = LONGEST_GAP_PERIODS * kind.PERIOD_S
        probe.judge(
            C1,
            usual_s <= most_usual_s and max(gaps_s) <= most_s,
            _SENT,
            f"{kind.__name__} with median gaps of at most {most_usual_s * 1000:.0f} ms, and none "
            f"over {most_s * 1000:.0f} ms",
            f"medians up to {usual_s * 1000:.0f} ms, and a longest gap of "
            f"{max(gaps_s) * 1000:.0f} ms",
        )


def leaves_room(probe: Probe) -> None:
    for kind, heard in probe.heard.items():
        times_s = [other.at_s for _, other in _pairs(probe, heard)]
        first = most = 0
        for last, at_s in enumerate(times_s):
            while at_s - times_s[first] >= _FLOOD_S:
                first += 1
            most = max(most, last - first + 1)
        expected = f"at most {MOST_FRAMES_PER_S} {kind.__name__} a second"
        rate = most / _FLOOD_S
        probe.judge(C2, rate <= MOST_FRAMES_PER_S, _SENT, expected, f"up to {rate:.0f}")


def _flaw(kind: type[Frame], heard: Heard) -> str:
    if len(heard.data) != FRAME_BYTES:
        return f"{len(heard.data)} bytes"
    if kind.SEALED and heard.data[7] != (right := checksum(kind.ID, heard.data)):
        return f"a checksum that should be {right:02x}"
    return "" if heard.frame else "a signal out of range"


def sends_sound_frames(probe: Probe) -> None:
    for kind, heard in probe.heard.items():
        bad = [each for each in heard if _flaw(kind, each)]
        saw = f"{len(heard)} sound frames"
        if bad:
            saw = f"{len(bad)} of {len(heard)} unsound, such as {bad[0].data.hex()}, "
            saw += f"with {_flaw(kind, bad[0])}"
        probe.judge(C3, not bad, _SENT, f"every {kind.__name__} to be sound", saw)


def counts_its_frames(probe: Probe) -> None:
    for kind in (each for each in probe.kinds if each.SEALED):
        whole = [each for each in probe.heard[kind] if len(each.data) == FRAME_BYTES]
        steps = [(one.data[6] >> 4, other.data[6] >> 4) for one, other in _pairs(probe, whole)]
        odd = [(old, new) for old, new in steps if (new - old) % COUNTER_MODULUS != 1]
        missing = sum((new - old - 1) % COUNTER_MODULUS for old, new in odd)
        repeats = any(old == new for old, new in odd)
        saw = f"{len(steps) - len(odd)} of {len(steps)} steps of one"
        saw += f"; {odd[0][0]} was followed by {odd[0][1]}" if odd else ""
        met = not repeats and missing <= max(1, MOST_MISSED_SHARE * len(steps))
        probe.judge(C4, met, _SENT, f"{kind.__name__}'s counter to go up by one", saw)


def checks(plant: Frame | None = None, sealed: bool = True) -> list[Check]:
    """For a device that may speak only while it hears `plant`."""

    def check(judge: Callable[[Probe], None], rule: Requirement) -> Check:
        async def run(probe: Probe) -> None:
            await _listen(probe, plant)
            judge(probe)

        return Check(run, (rule,))

    always = [check(sends_sound_frames, C3), check(keeps_its_period, C1), check(leaves_room, C2)]
    return always + [check(counts_its_frames, C4)] * sealed

"""The GPS receiver's checks. One that hears no bus is tried only on how it speaks."""

import math
import re
from collections.abc import Callable
from functools import reduce
from itertools import count, pairwise
from operator import xor
from typing import NamedTuple

from firmware_bridge.frames import PlantPosition, PlantSky
from firmware_bridge.lines import LineCutter
from firmware_bridge.nmea import Fix, FixReader
from hil.bench.conformance import requirements as r
from hil.bench.conformance.check import Check
from hil.bench.conformance.findings import NotTried
from hil.bench.conformance.probe import Probe, told
from onboard.track.survey import FT_PER_DEGREE

_RMC = re.compile(rb"\$([A-OQ-Z][A-Z]RMC,[^*]*)(?:\*(.*))?")
_NOON_S = 43_200
_SECONDS = count()
_HOME = PlantPosition(39.2904, -76.6122), PlantSky(0, 30, 45, True)
_PLACES = (
    (PlantPosition(41.9999, -87.0501), PlantSky(0, 79.5, 271.3, True)),
    (PlantPosition(51.0447, -114.9719), PlantSky(0, 4.2, 359.5, True)),
    (PlantPosition(-22.5031, 118.0094), PlantSky(0, 45, 135, True)),
    (PlantPosition(-22.5034, 118.0096), PlantSky(0, 0, 0, True)),
)


class Sentence(NamedTuple):
    at_s: float
    text: str
    sound: bool
    valid: bool  # by its status
    fix: Fix | None


def _sentences(probe: Probe, since_s: float = 0) -> list[Sentence]:
    cutter, found = LineCutter(), []
    for at_s, chunk in probe.chunks:
        for match in filter(None, map(_RMC.search, cutter.feed(chunk))):
            if at_s > since_s:
                fixes, valid = (
                    FixReader().feed(match[0] + b"\n"),
                    match[1].split(b",")[2:3] == [b"A"],
                )
                summed = (match[2] or b"").upper() == b"%02X" % reduce(xor, match[1])
                text, sound = match[0].decode("ascii", "replace"), summed and valid == bool(fixes)
                found.append(Sentence(at_s, text, sound, valid, fixes[0] if fixes else None))
    return found


async def _show(probe: Probe, place: PlantPosition, sky: PlantSky, seconds: int) -> None:
    """PlantSky is sent by hand, for its time goes on."""
    for _ in range(seconds):
        last = probe.ours.get(PlantSky)
        await probe.wait(last.sent_s + PlantSky.PERIOD_S - probe.now_s if last else 0)
        probe.put(place)
        time_s = _NOON_S + next(_SECONDS) % _NOON_S
        probe.put(PlantSky(time_s, sky.speed_mph, sky.course_deg, sky.visible))
        probe.stop()
    await probe.wait(PlantSky.PERIOD_S - 0.05)


async def _meet(probe: Probe) -> None:
    with probe.pause():
        for _ in range(int(r.FIRST_WORD_S)):
            since_s = probe.now_s
            await _show(probe, *_HOME, 1)
            if _sentences(probe, since_s):
                return
    expected = f"an RMC sentence within {r.FIRST_WORD_S:g} s"
    saw = f"{sum(len(chunk) for _, chunk in probe.chunks)} bytes, and no such sentence"
    probe.judge(r.G1, False, "PlantSky each second", expected, saw)


async def _follows(
    probe: Probe,
    rule: r.Requirement,
    place: PlantPosition,
    sky: PlantSky,
    expected: str,
    fits: Callable[[Sentence], object],
) -> None:
    if not probe.setup.has_bus:
        raise NotTried("the rig has no CAN bus, on which to tell the receiver where it is")
    await _show(probe, place, sky, 1)
    since_s, sent = probe.ours[PlantSky].sent_s, f"{told(place)}, {told(sky)}"
    await _show(probe, place, sky, 1)
    heard = _sentences(probe, since_s)
    right_s = min((each.at_s for each in heard if fits(each)), default=math.inf)
    wrong = [each for each in heard if each.at_s > right_s and not fits(each)]
    met = not wrong and right_s - since_s <= rule.within_s
    if not met:
        probe.doubt(since_s, math.inf if wrong else right_s - since_s - rule.within_s)
    shown = wrong or [each for each in heard if each.at_s == right_s] or heard
    saw = f"{shown[-1].text} after {shown[-1].at_s - since_s:.2f} s" if shown else "no sentence"
    probe.judge(rule, met, sent, f"{expected} within {rule.within_s:g} s", saw)


def _off_ft(fix: Fix, place: PlantPosition) -> float:
    east_deg = (fix.lon - place.lon) * math.cos(math.radians(place.lat))
    return math.hypot(fix.lat - place.lat, east_deg) * FT_PER_DEGREE


async def _reports(probe: Probe, rule: r.Requirement, place: PlantPosition, sky: PlantSky) -> None:
    def error(fix: Fix) -> float:
        if rule is r.G4:
            return _off_ft(fix, place)
        if rule is r.G5:
            return math.inf if fix.speed_mph is None else abs(fix.speed_mph - sky.speed_mph)
        if fix.course_deg is None:
            return math.inf
        return abs((fix.course_deg - sky.course_deg + 180) % 360 - 180)

    expected = f"a fix that is right to {rule.error:g} {rule.unit}"
    await _follows(
        probe, rule, place, sky, expected, lambda s: s.fix and error(s.fix) <= rule.error
    )


def _follows_the_train(rule: r.Requirement) -> Check:
    async def run(probe: Probe) -> None:
        await _meet(probe)
        for place, sky in _PLACES:
            if sky.speed_mph or rule is not r.G6:
                await _reports(probe, rule, place, sky)

    return Check(run, (rule,), () if rule is r.G4 else (r.G4,))


async def claims_no_fix_without_a_sky(probe: Probe) -> None:
    await _meet(probe)
    for place, sky in _PLACES[:2]:
        covered = PlantSky(0, sky.speed_mph, sky.course_deg, False)
        await _follows(probe, r.G7, place, covered, "status V", lambda each: not each.valid)
        await _reports(probe, r.G4, place, sky)


async def speaks_each_second(probe: Probe) -> None:
    await _meet(probe)
    since_s = probe.now_s
    await _show(probe, *_HOME, 6)
    await _show(probe, _HOME[0], PlantSky(), 3)
    times_s = [since_s, *(each.at_s for each in _sentences(probe, since_s)), probe.now_s]
    gap_s = max(later - earlier for earlier, later in pairwise(times_s))
    if gap_s > r.G1.within_s:
        probe.doubt(since_s, gap_s - r.G1.within_s)
    expected, saw = f"RMC at least every {r.G1.within_s:g} s", f"a longest gap of {gap_s:.2f} s"
    probe.judge(r.G1, gap_s <= r.G1.within_s, "PlantSky each second", expected, saw)


async def sends_sound_sentences(probe: Probe) -> None:
    await _meet(probe)
    for each in _sentences(probe):
        probe.judge(r.G2, each.sound, "PlantSky each second", "a sound sentence", each.text)


async def keeps_time(probe: Probe) -> None:
    await _meet(probe)
    since_s = probe.now_s
    await _show(probe, *_HOME, 4)
    times = [each.fix.time for each in _sentences(probe, since_s) if each.fix]
    if len(times) < 2:
        raise NotTried("it has no fix")
    for earlier, later in pairwise(times):
        met = later > earlier or (earlier.startswith("2359") and later.startswith("0000"))
        probe.judge(r.G3, met, "PlantSky each second", f"a time after {earlier}", later)


CHECKS = (
    Check(speaks_each_second, (r.G1,)),
    Check(keeps_time, (r.G3,)),
    *map(_follows_the_train, (r.G4, r.G5, r.G6)),
    Check(claims_no_fix_without_a_sky, (r.G7,), (r.G4,)),
    Check(sends_sound_sentences, (r.G2,)),
)

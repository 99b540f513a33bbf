"""Which frames a device must refuse, and which it must accept."""

from collections.abc import Callable, Iterator
from functools import partial
from random import Random
from typing import Any

from firmware_bridge.frame import COUNTER_MODULUS, Frame, seal
from firmware_bridge.frames import AlerterCommand, BrakeCommand, LocomotiveCommand
from hal.ports import RawFrame
from hil.bench.conformance.check import Check
from hil.bench.conformance.commanded import Commanded
from hil.bench.conformance.findings import TRANSLATED, NotTried
from hil.bench.conformance.probe import Probe, told
from hil.bench.conformance.requirements import (
    C6,
    C8,
    C9,
    C10,
    C11,
    FURTHEST_AHEAD,
    Requirement,
)
from hil.bench.conformance.signals import falls_silent
from hil.bench.conformance.spoilt import FLAWS, counted, noise, spoilt

Model = Commanded[Any]
_SHOWS_S = 0.11  # a frame that is obeyed shows in this time
_SAFE_GAP_PERIODS = 3
_LATE_PERIODS = 2.4  # a frame that comes then is before a loss, and is seen if it puts it off
_REFUSED_SHARE = 0.3  # of the random steps are followed by refused frames
_OLD = range(FURTHEST_AHEAD + 1, COUNTER_MODULUS)


async def _slip_in(model: Model, bad: Frame, what: str, *makers: Callable[[int], RawFrame]) -> None:
    """Follow a good frame with bad ones, of which nothing must come."""
    probe = model.probe
    good = probe.ours[type(bad)].frame
    assert good is not None
    probe.put(good)
    for make in makers:
        probe.send(make(model.counter(type(bad), 0)))
    await model.see(f"{told(good)}, then {told(bad)} with {what}", _SHOWS_S)


def _other_commands(model: Model) -> Iterator[RawFrame]:
    for each in BrakeCommand(penalty=True), LocomotiveCommand(power_cut=True), AlerterCommand():
        if each.ID != model.USUAL.ID:
            yield each.ID, seal(each.ID, each.pack(), 0)


async def _keeps_no_counter(model: Model, rule: Requirement) -> None:
    """If it kept a refused frame's, an old one would pass for new."""
    for bad in (each for each in model.undoing() if each.SEALED):
        what, make = next(spoilt(rule, bad))
        what += " and its counter 8 ahead, and then sound but 12 ahead"
        ahead = partial(lambda make, last: make(last + 7), make)
        await _slip_in(model, bad, what, ahead, partial(counted, bad, 12))


async def refuses(model: Model, rule: Requirement) -> None:
    """Such frames are not obeyed, and do not put off a loss."""
    await model.begin()
    model.citing, probe, bad = rule, model.probe, model.OTHER
    for what, make in spoilt(rule, bad):
        await _slip_in(model, bad, what, make)
    for each in model.undoing()[1:]:
        await model.refuse(rule, each)
    if rule is not C6:
        await _keeps_no_counter(model, rule)
    probe.stop(type(bad))
    others = list(_other_commands(model)) if rule is C9 else []
    await model.starve(0.3, f"frames with {FLAWS[rule]}", noise(probe, rule, bad, others))
    probe.show(rule, model.GUARD)
    if model.PLANT and any(spoilt(rule, plant := model.PLANT())):
        what, send = f"frames with {FLAWS[rule]}", noise(probe, rule, plant)
        await falls_silent(probe, rule, model.PLANT, *model.REPORTS, what=what, meanwhile=send)


async def refuses_in_every_state(model: Model, rule: Requirement) -> None:
    await model.begin()
    model.citing = rule  # a refused frame may show only in a later step
    async for undoing in model.states():
        for bad in undoing:
            await model.refuse(rule, bad)


async def refuses_a_replay(model: Model) -> None:
    await model.begin()
    model.citing, probe, usual = C6, model.probe, model.USUAL
    for bad in (each for each in model.undoing() if each.SEALED):
        run = [partial(counted, bad, ahead) for ahead in _OLD]
        await _slip_in(model, bad, f"counters {_OLD[0]} to {_OLD[-1]} ahead, in a run", *run)
    probe.put(usual)
    probe.stop(type(usual))
    await model.see(f"one {told(usual)}", _LATE_PERIODS * usual.PERIOD_S)
    for each in _OLD:
        probe.send(counted(usual, each, model.counter(type(usual), 0)))
    what = "a run of old counters, and that very frame again and again,"
    await model.starve(0.3, what, noise(probe, C6, usual))


async def passes_over_unused_bits(model: Model) -> None:
    await model.begin()
    model.citing, model.citing_readings = C11, True
    with model.probe.with_unused_bits():
        async for _ in model.states():
            pass
        model.probe.show(C11, model.GUARD)
        await model.recover()


async def bears_missed_frames(model: Model) -> None:
    await model.begin()
    model.citing, probe, kind = C8, model.probe, type(model.USUAL)
    gap_s = _SAFE_GAP_PERIODS * kind.PERIOD_S
    # Each is sent alone, so that a later one cannot be obeyed in its place.
    for ahead in 2, FURTHEST_AHEAD, 5, FURTHEST_AHEAD, FURTHEST_AHEAD - 1, FURTHEST_AHEAD:
        model.command = model.OTHER if model.command is model.USUAL else model.USUAL
        probe.put(model.command, ahead)
        probe.stop(kind)
        sent = f"one {told(model.command)}, its counter {ahead} ahead, and none for {gap_s:g} s"
        await model.see(sent, 0)
        probe.show(C8, model.OBEYING)
        await model.see(sent, gap_s, since_s=probe.ours[kind].sent_s)
    for ahead in FURTHEST_AHEAD + 1, COUNTER_MODULUS - 1:
        probe.put(model.command)
        await model.starve()
        model.command = model.OTHER
        model.accepted()
        probe.put(model.command, ahead)
        probe.stop(kind)
        await model.see(f"one {told(model.command)} after a loss, its counter {ahead} ahead", 0)
        await model.recover()


async def does_so_every_time(model: Model, steps: int) -> None:
    await model.begin()
    model.citing, random = C10, Random(1)
    for _ in range(steps):
        await model.wander(random)
        if random.random() < _REFUSED_SHARE:
            await model.refuse(random.choice(list(FLAWS)), random.choice(model.undoing()))


def checks(
    make: Callable[[Probe], Model], needs: tuple[Requirement, ...], steps: int
) -> list[Check]:
    def check(steps: Callable[[Model], Any], rule: Requirement) -> Check:
        async def run(probe: Probe) -> None:
            if probe.setup.translated and rule not in (C8, C10):
                raise NotTried(TRANSLATED)
            await steps(make(probe))

        return Check(run, (rule,), needs)

    return [
        *(check(partial(refuses, rule=rule), rule) for rule in FLAWS),
        *(check(partial(refuses_in_every_state, rule=rule), rule) for rule in FLAWS),
        check(refuses_a_replay, C6),
        check(bears_missed_frames, C8),
        check(passes_over_unused_bits, C11),
        check(partial(does_so_every_time, steps=steps), C10),
    ]

"""The locomotive's checks."""

from collections.abc import AsyncIterator, Iterator
from functools import partial
from random import Random
from typing import get_args

from msgspec.structs import replace

from firmware_bridge.frame import Frame
from firmware_bridge.frames import (
    LocomotiveCommand,
    LocomotiveStatus,
    PlantMotion,
    PlantTraction,
    RemoteStatus,
    Reverser,
)
from hil.bench.conformance import hearing, sending
from hil.bench.conformance import requirements as r
from hil.bench.conformance.check import Check
from hil.bench.conformance.commanded import Commanded
from hil.bench.conformance.probe import Probe, told
from hil.bench.conformance.signals import Want, falls_silent

_ROLLING = PlantMotion(23.4, 5280, 60, 45)
_TROUBLES = "wheel_slip", "motors_hot", "tachometer_failed", "cab_signal"
_EXTREMES = (
    PlantMotion(0, 0, 0, 0),
    PlantMotion(0.5, 10, 1020, 1020, wheel_slip=True, motors_hot=True),
    PlantMotion(159.5, 104_850, -1020, -1020, link_lost=True, cab_signal=True),
    PlantMotion(-40, 500, -60, 5, tachometer_failed=True),
)
_IN_POWER = LocomotiveCommand(8, 0, "forward", 8, horn=True, bell=True)
_BRAKING = LocomotiveCommand(0, 6.5, "forward", 0, 4, sand=True)


class Locomotive(Commanded[LocomotiveCommand]):
    USUAL = LocomotiveCommand(3, 0, "forward", 2)
    OTHER = LocomotiveCommand(8, 0, "forward", 7, bell=True)
    OBEYING, GUARD = "PlantTraction.throttle", "PlantTraction.pcs_open"
    PLANT, REPORTS = PlantMotion, (LocomotiveStatus, RemoteStatus)
    motion = _ROLLING

    def wants(self) -> Iterator[Want]:
        command, motion, cut = self.command, self.motion, self.lost or self.command.power_cut
        rule = r.L5 if self.lost else r.L3 if cut else r.L2
        yield Want(r.L5 if self.lost else r.L3, PlantTraction, "pcs_open", cut)
        for name in "throttle", "remote_throttle":
            yield Want(rule, PlantTraction, name, 0 if cut else getattr(command, name))
        for name in "dynamic", "remote_dynamic":
            yield Want(rule, PlantTraction, name, getattr(command, name), rule.error)
        for name in "reverser", "bell", "sand":
            yield Want(rule, PlantTraction, name, getattr(command, name))
        yield Want(rule, PlantTraction, "horn", command.horn and not self.lost)
        yield Want(r.L4, LocomotiveStatus, "pcs_open", cut, reading=True)
        speed_error = r.L6.error * bool(motion.speed_mph)
        yield Want(r.L6, LocomotiveStatus, "speed_mph", motion.speed_mph, speed_error, True)
        yield Want(r.L7, LocomotiveStatus, "odometer_ft", motion.odometer_ft, r.L7.error, True)
        yield Want(r.L8, LocomotiveStatus, "effort_klb", motion.effort_klb, r.L8.error, True)
        yield Want(r.L8, RemoteStatus, "effort_klb", motion.remote_effort_klb, r.L8.error, True)
        yield Want(r.L9, RemoteStatus, "link_lost", motion.link_lost, reading=True)
        for name in _TROUBLES:
            yield Want(r.L9, LocomotiveStatus, name, getattr(motion, name), reading=True)

    def undoing(self) -> list[Frame]:
        return [*super().undoing(), PlantMotion(61, 900, -30, -20, wheel_slip=True)]

    async def states(self) -> AsyncIterator[list[Frame]]:
        await self.tell(replace(self.USUAL, power_cut=True))
        yield self.undoing()
        for command in _BRAKING, _IN_POWER:
            await self.tell(command)
            await self.starve()
            yield self.undoing()

    async def begin(self) -> None:
        self.command, self.motion, self.lost, self.citing = self.USUAL, _ROLLING, False, None
        # Twice, for one of them may have the very counter that it last accepted.
        for frame in 2 * (self.motion, self.command):
            self.probe.put(frame)
        await self.probe.meet(*self.probe.kinds)
        await self.probe.wait(r.ANSWER_S)
        self.signals.forget()
        await self.see(f"{told(self.command)}, with {told(self.motion)}")

    async def sense(self, motion: PlantMotion) -> None:
        self.motion = motion
        self.probe.put(motion)
        await self.see(f"{told(motion)}, {self.state}")

    async def wander(self, random: Random) -> None:
        def flags(count: int) -> list[bool]:
            return [random.random() < 0.35 for _ in range(count)]

        def handles() -> tuple[int, float]:
            return random.choice([(random.randint(0, 8), 0), (0, random.randint(0, 80) / 10)])

        draw = random.random()
        if draw < 0.12 and not self.lost:
            await self.starve()
        elif draw < 0.4:
            place = random.randint(-8000, 8000) / 100, random.randrange(100_000)
            efforts = random.randint(-300, 500), random.randint(-300, 500)
            await self.sense(PlantMotion(*place, *efforts, *flags(5)))
        else:
            reverser = random.choice(get_args(Reverser))
            await self.tell(LocomotiveCommand(*handles(), reverser, *handles(), *flags(4)))


async def comes_up_without_power(probe: Probe) -> None:
    signals = Locomotive(probe).signals
    idle = [Want(r.L1, PlantTraction, name, 0) for name in ("throttle", "remote_throttle")]
    signals.assume(idle)
    probe.put(_ROLLING)
    await probe.meet(LocomotiveStatus)
    wants = [*idle, Want(r.L1, PlantTraction, "pcs_open", True)]
    since_s = probe.now_s
    with probe.pause():
        await probe.until(lambda: probe.latest(PlantTraction), r.L1.within_s + 1)
    sent = f"{told(_ROLLING)}, and no command"
    if not probe.latest(PlantTraction):
        probe.judge_time(r.L1, since_s, None, sent, "PlantTraction.pcs_open = 1")
    await signals.expect(sent, wants, 1, (0, r.L1.within_s), since_s)
    probe.show(r.L1, Locomotive.OBEYING)


async def follows_its_commands(probe: Probe) -> None:
    await (locomotive := Locomotive(probe)).begin()
    for notch in range(9):
        await locomotive.tell(LocomotiveCommand(notch, 0, "forward", 8 - notch, horn=notch == 2))
        probe.show(r.L2, Locomotive.OBEYING)
    for command in (
        LocomotiveCommand(0, 0, "neutral", bell=True),
        LocomotiveCommand(4, 0, "reverse", 0, 2.1, sand=True),
        LocomotiveCommand(0, 8, "forward", 0, 4.2, horn=True, sand=True),
        LocomotiveCommand(0, 0.5, "reverse", 0, 8),
        LocomotiveCommand(0, 6.3, "forward", 5, 0),
    ):
        await locomotive.tell(command)


async def _cuts(locomotive: Locomotive, rule: r.Requirement, command: LocomotiveCommand) -> None:
    await locomotive.tell(command)
    locomotive.citing = None
    if rule is r.L3:
        await locomotive.tell(replace(command, power_cut=True))
    else:
        await locomotive.starve()
        locomotive.citing = rule  # nothing latches, so the next command is a part of it
    if command.throttle:
        locomotive.probe.show(rule, Locomotive.OBEYING)
        locomotive.probe.show(r.L4, "LocomotiveStatus.pcs_open")


async def cuts_its_power(probe: Probe, rule: r.Requirement) -> None:
    await (locomotive := Locomotive(probe)).begin()
    for motion in _ROLLING, *_EXTREMES:
        await locomotive.sense(motion)
        for command in _IN_POWER, _BRAKING:
            await _cuts(locomotive, rule, command)
    await _cuts(locomotive, rule, LocomotiveCommand(1, 0, "reverse", 1, sand=True))


async def holds_its_cut(probe: Probe, rule: r.Requirement, command: LocomotiveCommand) -> None:
    await (locomotive := Locomotive(probe)).begin()
    await _cuts(locomotive, rule, command)
    for motion in *_EXTREMES, _ROLLING:
        await locomotive.sense(motion)
    await locomotive.hold(r.HELD_S)


async def reports_what_it_senses(probe: Probe) -> None:
    await (locomotive := Locomotive(probe)).begin()
    for motion in (
        PlantMotion(0, 0, 0, 0),
        PlantMotion(0.5, 3.5, 180, -90, wheel_slip=True),
        PlantMotion(-12.34, 104_850, -75, 300, motors_hot=True),
        PlantMotion(79.9, 52_428.8, 1020, -1020, link_lost=True),
        PlantMotion(159.5, 34_952.5, -1020, 1020, tachometer_failed=True),
        PlantMotion(-159.5, 69_905, 5, -5, cab_signal=True),
        PlantMotion(49.5, 100, 40, 40, True, True, True, True, True),
        PlantMotion(0, 100, 0, 0),
    ):
        await locomotive.sense(motion)
        if motion.motors_hot:
            probe.show(r.L6, "LocomotiveStatus.speed_mph")
            probe.show(r.L8, "LocomotiveStatus.effort_klb")
            probe.show(r.L9, "LocomotiveStatus.motors_hot")


async def reports_nothing_stale(probe: Probe) -> None:
    for _ in range(2):
        await Locomotive(probe).begin()
        await falls_silent(probe, r.L10, PlantMotion, LocomotiveStatus, RemoteStatus)
    await Locomotive(probe).begin()


CHECKS = (
    Check(comes_up_without_power, (r.L1,), once=True),
    Check(follows_its_commands, (r.L2,)),
    Check(reports_what_it_senses, (r.L6, r.L7, r.L8, r.L9)),
    Check(partial(cuts_its_power, rule=r.L3), (r.L3, r.L4), (r.L2,)),
    Check(partial(cuts_its_power, rule=r.L5), (r.L5,), (r.L2, r.L3)),
    *(
        Check(partial(holds_its_cut, rule=rule, command=command), (rule,), (r.L2, r.L3, rule))
        for rule in (r.L3, r.L5)
        for command in (_IN_POWER, _BRAKING)
    ),
    *hearing.checks(Locomotive, (r.L2, r.L3, r.L5), steps=40),
    Check(reports_nothing_stale, (r.L10,)),
    *sending.checks(_ROLLING),
)

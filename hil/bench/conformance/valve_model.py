"""What a brake valve must say, given all that it has heard."""

from collections.abc import AsyncIterator, Iterator
from random import Random
from typing import get_args

from msgspec.structs import replace

from firmware_bridge.frame import Frame
from firmware_bridge.frames import (
    Automatic,
    BrakeCommand,
    BrakeStatus,
    PlantAir,
    PlantValve,
    StandControls,
)
from hil.bench.conformance import requirements as r
from hil.bench.conformance.commanded import Commanded
from hil.bench.conformance.probe import Probe, told
from hil.bench.conformance.signals import HOLD_S, Want

CHARGED = PlantAir(90, 90, 0, 135, 12)
_DRAINED = PlantAir(31, 33, 57, 96, 70, exhausting=True)


class Valve(Commanded[BrakeCommand]):
    USUAL = BrakeCommand(80, 64, 30, cut_in=True)
    OTHER = BrakeCommand(90, 74, 0, cut_in=True, bail=True)
    OBEYING, GUARD = "PlantValve.er_psi", "PlantValve.penalty"
    PLANT, REPORTS = PlantAir, (PlantValve, BrakeStatus)

    def __init__(self, probe: Probe) -> None:
        super().__init__(probe)
        self.air, self.stand = CHARGED, StandControls()
        self.watchdog = self.handle_latched = self.stand_lost = False
        self.error_psi = r.V12.error

    @property
    def _handle_in_emergency(self) -> bool:
        return self.stand.automatic == "emergency"

    def accepted(self) -> None:
        self.lost = self.handle_latched = False
        self.watchdog &= not self.command.penalty

    def starved(self) -> None:
        self.lost = self.watchdog = True
        self.handle_latched |= self._handle_in_emergency

    def wants(self) -> Iterator[Want]:
        command, air, error = self.command, self.air, self.error_psi
        penalty = command.penalty or self.watchdog
        vent = command.emergency or self._handle_in_emergency or self.handle_latched
        er_psi = min(command.er_psi, command.penalty_psi) if penalty else command.er_psi
        why = r.V17 if self.lost else r.V19 if self.watchdog else r.V13
        kept = r.V18 if self.lost else r.V12
        yield Want(why, PlantValve, "penalty", penalty)
        yield Want(why if penalty else r.V12, PlantValve, "er_psi", er_psi, error)
        yield Want(kept, PlantValve, "independent_psi", command.independent_psi, error)
        yield Want(kept, PlantValve, "bail", command.bail and not self.lost)
        if command.cut_in or not penalty:
            yield Want(kept, PlantValve, "cut_in", command.cut_in)
        elif abs(air.bp_psi - er_psi) > r.CUT_IN_DOUBT_PSI:
            yield Want(r.V14, PlantValve, "cut_in", air.bp_psi > er_psi)
        handled = r.V21 if self.stand_lost else r.V16
        vents = handled if self._handle_in_emergency else r.V18 if self.lost else r.V15
        yield Want(r.V20 if self.handle_latched else vents, PlantValve, "vent", vent)
        for rule in r.V6, r.V7, r.V8:
            for _, name in rule.governed:
                yield Want(rule, BrakeStatus, name, getattr(air, name), rule.error, reading=True)
        yield Want(r.V9, BrakeStatus, "penalty", penalty, reading=True)
        yield Want(r.V10, BrakeStatus, "emergency", vent or air.venting, reading=True)
        yield Want(r.V11, BrakeStatus, "watchdog", self.watchdog, reading=True)

    def causes(self) -> Iterator[str]:
        if self.watchdog and not self.lost:
            yield "the heartbeat was lost, and no command since has had penalty=1"
        if self.handle_latched and not self._handle_in_emergency:
            yield "the handle was in emergency while the heartbeat was lost"
        if self.stand_lost:
            yield f"StandControls stopped, with the handle in {self.stand.automatic}"

    def undoing(self) -> list[Frame]:
        command = self.USUAL if self.command == self.OTHER else self.OTHER
        vented = self._handle_in_emergency or self.handle_latched
        stand = StandControls(automatic="release" if vented else "emergency")
        return [replace(command, penalty=self.watchdog), stand, _DRAINED]

    async def states(self) -> AsyncIterator[list[Frame]]:
        await self.change(penalty=True, emergency=True)
        yield [self.OTHER]
        await self.starve()
        yield [self.OTHER]
        await self.tell(self.USUAL)
        await self.handle("emergency")
        yield self.undoing()
        await self.lose_the_stand()
        yield [StandControls()]
        await self.starve()
        await self.handle("full_service")
        yield self.undoing()

    async def begin(self) -> None:
        probe, taking_over = self.probe, replace(self.USUAL, penalty=True)
        self.air, self.stand, self.command = CHARGED, StandControls(), self.USUAL
        self.lost = self.watchdog = self.handle_latched = self.stand_lost = False
        self.citing, self.error_psi = None, r.V12.error
        # Twice, for one of them may have the very counter that it last accepted.
        for frame in 2 * (self.air, self.stand, taking_over):
            probe.put(frame)
        await probe.meet(PlantValve, BrakeStatus)
        await probe.wait(r.ANSWER_S)
        self.signals.forget()
        probe.put(self.command)
        await self.see(f"a penalty command, then {told(self.command)}, with {told(self.air)}")

    async def recover(self, ahead: int = 1) -> None:
        await self.tell(replace(self.USUAL, penalty=True), ahead=ahead)
        await self.tell(self.USUAL)

    async def change(self, hold_s: float = HOLD_S, **signals: float) -> None:
        await self.tell(replace(self.command, **signals), hold_s)

    async def sense(self, air: PlantAir, hold_s: float = HOLD_S) -> None:
        self.air = air
        self.probe.put(air)
        await self.see(f"{told(air)}, {self.state}", hold_s)

    async def handle(self, stand: StandControls | Automatic, hold_s: float = HOLD_S) -> None:
        self.stand = StandControls(automatic=stand) if isinstance(stand, str) else stand
        self.handle_latched |= self.lost and self._handle_in_emergency
        self.stand_lost = False
        self.probe.put(self.stand)
        await self.see(f"{told(self.stand)}, {self.state}", hold_s)

    async def lose_the_stand(self) -> None:
        self.probe.stop(StandControls)
        self.stand_lost = True
        await self.see(f"no StandControls, {self.state}", r.loss_window_s(self.stand.PERIOD_S)[1])

    async def wander(self, random: Random) -> None:
        def psi(most: int) -> float:
            return random.randrange(10 * most) / 10

        def flags(*chances: float) -> list[bool]:
            return [random.random() < chance for chance in chances]

        draw = random.random()
        if draw < 0.13 and not self.lost:
            await self.starve()
        elif draw < 0.17:
            await self.lose_the_stand()
        elif draw < 0.32:
            others = random.choice(get_args(Automatic))
            await self.handle(others if self._handle_in_emergency else "emergency")
        elif draw < 0.45:
            supply = random.randrange(250), random.randrange(250)
            air = PlantAir(psi(130), psi(130), psi(100), *supply, *flags(0.5, 0.3))
            await self.sense(air)
        else:
            pressures = psi(130), random.randrange(110), psi(100)
            await self.tell(BrakeCommand(*pressures, *flags(0.6, 0.5, 0.45, 0.2)))

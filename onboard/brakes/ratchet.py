"""Keeps the engineer from taking away a brake that PTC's enforcement has counted on."""

from msgspec.structs import replace

from firmware_bridge.frames import BrakeCommand, LocomotiveCommand

REMEMBERS_S = 5.0  # a brake is still in the predictor's figures while it fades


class Ratchet:
    """While PTC enforces, the independent and dynamic brakes only go on, and the bail is dead."""

    def __init__(self) -> None:
        self._air, self._traction = BrakeCommand(), LocomotiveCommand()
        self._air_s = self._traction_s = 0.0  # when each was last in force

    def step(
        self, now_s: float, enforcing: bool, air: BrakeCommand, traction: LocomotiveCommand
    ) -> tuple[BrakeCommand, LocomotiveCommand]:
        if air.independent_psi >= self._air.independent_psi or now_s > self._air_s + REMEMBERS_S:
            self._air, self._air_s = air, now_s
        if _dynamic(traction) >= _dynamic(self._traction) or now_s > self._traction_s + REMEMBERS_S:
            self._traction, self._traction_s = traction, now_s
        if not enforcing:
            return air, traction
        self._air_s = self._traction_s = now_s
        return (
            replace(air, independent_psi=self._air.independent_psi, bail=False),
            replace(traction, dynamic=self._traction.dynamic, reverser=self._traction.reverser),
        )


def _dynamic(traction: LocomotiveCommand) -> float:
    return 0.0 if traction.reverser == "neutral" else traction.dynamic

"""What PTC is told each cycle about the rest of the locomotive."""

from dataclasses import dataclass, field

from firmware_bridge.frames import (
    BrakeCommand,
    BrakeStatus,
    LocomotiveStatus,
    StandControls,
    StandSwitches,
)


@dataclass(slots=True)
class CabInputs:
    stand: StandControls = field(default_factory=StandControls)
    switches: StandSwitches = field(default_factory=StandSwitches)
    air: BrakeStatus = field(default_factory=BrakeStatus)
    command: BrakeCommand = field(default_factory=BrakeCommand)
    air_lost: bool = False
    effort_klb: float = 0.0
    remote_effort_klb: float = 0.0
    remotes_unlinked: bool = False
    slipping: bool = False
    rear_psi: float | None = None
    rear_moving: bool | None = None
    wheels: LocomotiveStatus | None = None

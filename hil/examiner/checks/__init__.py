"""One small check for each rule that can be seen from a run."""

from hil.examiner.checks import (  # noqa: F401
    automatic,
    dynamic,
    emergencies,
    equipment,
    forces,
    grades,
    independent,
    releasing,
    speed,
    standing,
    telemetry,
    throttle,
)

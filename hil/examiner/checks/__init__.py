"""One small check for each rule that can be seen from a run."""

from hil.examiner.checks import (  # noqa: F401
    automatic,
    dynamic,
    effort,
    emergencies,
    equipment,
    forces,
    grades,
    heavy_grades,
    independent,
    reductions,
    releasing,
    speed,
    standing,
    telemetry,
    throttle,
    unplanned_stops,
)

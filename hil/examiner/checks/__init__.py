"""One small check for each rule that can be seen from a run."""

from hil.examiner.checks import (  # noqa: F401
    air_setup,
    automatic,
    brake_tests,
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
    slow_orders,
    speed,
    standing,
    telemetry,
    throttle,
    unplanned_stops,
)

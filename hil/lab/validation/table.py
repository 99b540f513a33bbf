"""The whole validation table."""

from hil.lab.validation import air, hazards, numerics, steep_grades

PARTS = (
    air.equalization,
    air.charging,
    air.propagation,
    air.stability,
    steep_grades.steep_grades,
    hazards.hazards,
    numerics.conservation,
    numerics.convergence,
)

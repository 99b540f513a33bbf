"""The whole validation table."""

from hil.lab.validation import air, field, hazards, numerics, steep_grades

PARTS = (
    air.equalization,
    air.charging,
    air.propagation,
    air.stability,
    steep_grades.steep_grades,
    hazards.hazards,
    field.field_hill,
    field.rack,
    numerics.conservation,
    numerics.convergence,
)

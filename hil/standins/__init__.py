"""A stand-in for each device."""

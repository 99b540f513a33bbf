"""The onboard's own model of its train's braking. Feet, seconds and psi."""

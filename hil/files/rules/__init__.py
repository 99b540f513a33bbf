"""The rules that each railroad examines, which a scenario may name."""

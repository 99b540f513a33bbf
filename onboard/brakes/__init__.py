"""The air-brake computer."""

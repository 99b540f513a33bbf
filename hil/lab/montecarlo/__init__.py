"""The enforcement laboratory."""

"""The cab display."""

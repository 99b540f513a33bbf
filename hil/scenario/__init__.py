"""Scenarios: what happens, and what is expected."""

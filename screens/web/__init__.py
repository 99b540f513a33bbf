"""Cabs in browsers."""

"""Recordings: making, reading, checking and playing them."""

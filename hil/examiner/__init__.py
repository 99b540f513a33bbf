"""Judges a run, and a consist, by the rule books."""

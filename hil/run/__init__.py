"""Joins a world to an onboard, and steps both."""

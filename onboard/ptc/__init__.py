"""Positive Train Control."""

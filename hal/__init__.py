"""Devices as typed ports."""

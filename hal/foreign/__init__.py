"""Devices that have their own messages, and their translation to and from ours."""

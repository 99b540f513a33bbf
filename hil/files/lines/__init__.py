"""Territories from what people have, and what looks wrong in one."""

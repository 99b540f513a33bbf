"""Searches for runs in which protection fails."""

"""Checks that a builder runs against their own brake valve, alerter or radio."""

"""Checks that a builder runs against their own device, each citing a numbered requirement."""

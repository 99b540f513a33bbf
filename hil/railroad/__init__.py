"""The true line: its signals, switches, detectors and other trains."""

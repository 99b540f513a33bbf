"""The bytes on the wires."""

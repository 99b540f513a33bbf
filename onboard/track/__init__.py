"""The track database."""

"""The people and the detectors beside the train."""

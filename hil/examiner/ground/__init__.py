"""What the examiner remembers of the work on the ground."""

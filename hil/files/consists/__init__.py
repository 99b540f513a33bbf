"""A train's make-up."""

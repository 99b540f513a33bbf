"""PTC's prompts and soft keys."""

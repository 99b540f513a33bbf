"""Engineers that drive from what a cab shows."""

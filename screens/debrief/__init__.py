"""The debrief: in the terminal, as a page, and as a table."""

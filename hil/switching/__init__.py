"""Cars that are not coupled to the cab, and the parting and joining of trains."""

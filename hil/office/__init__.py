"""The back office, the waysides and the other trains."""

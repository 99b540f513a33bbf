"""Check rides, drawn from a seed."""

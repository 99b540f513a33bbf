"""What the books require, as data and arithmetic."""

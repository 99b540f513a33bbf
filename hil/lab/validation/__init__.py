"""The rule books' tables and warnings, measured on the simulated train."""

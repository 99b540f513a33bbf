"""The train, car by car."""

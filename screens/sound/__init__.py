"""The cab's sounds: what is sounding, how each is made, and where it is played."""

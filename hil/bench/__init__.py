"""The train, the stand-ins and the onboard, wired together."""

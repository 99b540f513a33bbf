"""The world around the onboard."""

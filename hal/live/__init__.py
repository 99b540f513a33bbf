"""Real links: python-can, pyserial and MQTT."""

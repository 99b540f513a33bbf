"""Each railroad's timers, pressures and limits."""

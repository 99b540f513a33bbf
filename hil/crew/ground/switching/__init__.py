"""The conductor's switching: planned from the chart, called by radio, done at a walk."""

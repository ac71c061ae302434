"""From the engine's results to the user's files: all of them, or none."""

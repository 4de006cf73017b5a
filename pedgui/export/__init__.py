"""CSV, trajectories, video and report."""

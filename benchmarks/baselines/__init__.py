"""Other ways to do each step, to measure ours against."""

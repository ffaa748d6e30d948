"""Speed, memory and quality, each beside its target and its baseline."""

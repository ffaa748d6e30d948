"""From Scenarios to a feed."""

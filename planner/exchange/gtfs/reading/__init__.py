"""From one date of a feed to a Scenario."""

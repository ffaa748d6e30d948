"""A feed as it stands: its files, its calendar and the trips of a date."""

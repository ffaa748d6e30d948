"""Other formats: GTFS, TODS, observed running times and timetable grids."""

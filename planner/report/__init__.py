"""Results as tables, layouts and charts, for any writer."""

"""One module for each result sheet or family of sheets."""

"""The sheet schema, cell parsing, the file reader and the file writer."""

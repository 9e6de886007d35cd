"""File formats: a folder for each thing that is read, and beside them the way from bytes to text."""

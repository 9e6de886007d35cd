"""GNPy's service files, as requests and with their routes fixed. docs/gnpy.md has the rules."""

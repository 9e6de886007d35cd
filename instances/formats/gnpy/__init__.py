"""GNPy's topologies and service files. docs/gnpy.md has the rules."""

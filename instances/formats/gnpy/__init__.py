"""GNPy's topologies and service files. docs/planners/gnpy.md has the rules."""

"""Diverse sets for the method `dp`: conflict-based search over the members' own cheapest routes."""

"""Diverse sets: several routes, and one rule that keeps them apart."""

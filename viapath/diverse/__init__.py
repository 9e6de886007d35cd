"""Diverse sets, from the choice of a method to the reason why there are no routes."""

"""Diverse sets for the method `milp`: a flow for each member, tied by constraints on what they share."""

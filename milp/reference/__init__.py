"""The methods `q3`, `q3-tight` and `q2`: the dissertation's Pyomo models. docs/reference/formulation.md states them.

They share no row, bound or reduction with any other search, and so are a third opinion on every request.
"""

"""The method `milp`: branch-and-price on the model of legs, or that model in Pyomo for a named solver."""

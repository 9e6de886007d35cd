"""The method `milp`: the tuned model and its search."""

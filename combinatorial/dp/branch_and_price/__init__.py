"""The second search of `dp`: branch-and-price over legs."""

"""The second search of `dp`: branch and bound over legs, with tolls on what they compete for."""

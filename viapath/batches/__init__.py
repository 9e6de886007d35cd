"""Many requests: in order, in parallel, and written so that no finished row is lost."""

"""Time, peak memory and share proved, beside Q3 and OR-Tools CP-SAT. Run `make benchmark`."""

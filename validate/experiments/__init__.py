"""The dissertation's experiments and the scaling study: what is run, the folder that they fill, and their reports."""

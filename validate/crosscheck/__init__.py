"""Answers held against each other, and against what their requests expect."""

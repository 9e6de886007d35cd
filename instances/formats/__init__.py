"""File formats. Each network format is one module that turns a `Text` into a `Draft`; `reading` holds the table."""

"""Files of results: JSON Lines, tables and workbooks."""

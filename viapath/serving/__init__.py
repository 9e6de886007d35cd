"""`viapath serve`: the page, live. Only `app.py` needs Flask."""

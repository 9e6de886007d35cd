"""Tables as people and spreadsheets save them, whether they hold links, requests or results."""

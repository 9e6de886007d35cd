"""What is asked and what is answered: networks, requests, the problem that they state, and results."""

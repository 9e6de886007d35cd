"""The methods by name, and what hands each of them a problem."""

"""Files of requests and diverse sets."""

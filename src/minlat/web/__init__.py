"""The HTTP service. Only `server.py` and what it imports need the extra `web`: the workers do not."""

"""The default search for a working day."""

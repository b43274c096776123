"""The default search for one vehicle."""

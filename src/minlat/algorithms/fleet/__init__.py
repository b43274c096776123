"""The default search for several vehicles."""

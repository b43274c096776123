"""Files to problems, and results to files: a format to a module."""

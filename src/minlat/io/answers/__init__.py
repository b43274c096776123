"""An answer's files: one format to a module, written and, where it holds the routes, read back."""

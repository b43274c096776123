"""Kernels of the default search for a working day."""

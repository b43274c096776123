"""Kernels of the default search for one vehicle."""

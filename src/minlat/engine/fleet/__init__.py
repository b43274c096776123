"""Kernels of the default search for several vehicles."""

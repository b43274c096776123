"""Numba kernels on plain arrays, and the step from a Problem to those arrays. What the searches share is at the top."""

"""Kernels for several vehicles."""

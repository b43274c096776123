"""Kernels of the paper's local search."""

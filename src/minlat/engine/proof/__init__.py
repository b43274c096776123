"""Kernels that prove a plan optimal."""

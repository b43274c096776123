"""Matrices of travel times, and how they are matched to a table's stops."""

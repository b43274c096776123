"""Workbooks, read safely however large or damaged they are."""

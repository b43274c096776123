"""Replanning: what an answer records, what of it is past at a given time, and the day that then remains."""

"""The formats of the research benchmarks: TSPLIB and its kin."""

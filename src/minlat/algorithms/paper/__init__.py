"""The paper's algorithms: GILS-RVND, and its hybrids that mine good tours for patterns."""

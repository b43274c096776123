"""What good tours have in common: the elite set, its frequent arcs, and the patterns they form."""

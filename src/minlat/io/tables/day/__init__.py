"""A working day from tables: the rules of the stops, the fleet, and the clock that they share."""

"""Methods that prove their answer optimal."""

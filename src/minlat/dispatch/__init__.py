"""From a plan and what has happened since, to the problem that remains; and what then changes."""

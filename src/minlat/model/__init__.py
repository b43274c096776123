"""What a problem and an answer are, and the one scorer that judges a plan."""

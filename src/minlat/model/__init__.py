"""What a problem, a plan and an answer are."""

"""From orders of stops to a plan: its times, the rules that it breaks, and why it leaves stops out."""

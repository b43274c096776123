"""The dispatcher's desk: a firm's sheets, the plan that is being made of them, and the one that is published."""

"""The two controls, and what they share."""

"""Designs operated without knowing the future: one, or those of a campaign."""

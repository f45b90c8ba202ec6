"""A study as it is edited: its text, its checks, its diagram and its data."""

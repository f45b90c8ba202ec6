"""Which rows of a table belong to a series, and how long each of them lasts."""

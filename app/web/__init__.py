"""The server. Its routes are internal: they serve only the app's own pages, and may change in any release."""

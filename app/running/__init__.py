"""What the engine does for the app, in processes of its own."""

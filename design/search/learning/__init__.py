"""What the search learns from the designs so far: what screening will say, and how far that is off."""

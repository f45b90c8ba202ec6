"""What a bus can count on when a plant fails."""

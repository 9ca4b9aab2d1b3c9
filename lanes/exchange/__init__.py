"""What a lane and the central server say to each other, and how. No Django."""

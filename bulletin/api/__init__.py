"""What all REST endpoints share, and the check that stores nothing."""

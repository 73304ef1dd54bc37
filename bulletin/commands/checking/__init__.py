"""What `bulletin check` reads and prints. No Django."""

"""What the server and a device with no network both do to a train. No Django."""

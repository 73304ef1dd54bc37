"""The UIC conditions for a continuous brake, as they stood in 1947."""

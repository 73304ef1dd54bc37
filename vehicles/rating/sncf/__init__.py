"""Braked weight by the methods of 1947."""

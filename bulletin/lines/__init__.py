"""Keeping line sections and routes."""

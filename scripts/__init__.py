"""Tools for building and maintaining the project; not installed with it."""

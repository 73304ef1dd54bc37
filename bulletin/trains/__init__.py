"""A yard's trains: composing, brake tests and incidents."""

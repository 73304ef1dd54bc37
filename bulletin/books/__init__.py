"""Keeping rule books: drafts, tables and publication."""

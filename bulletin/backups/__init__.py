"""The whole database as one file, which restores into SQLite or PostgreSQL."""

"""Keeping the report up to date between runs: a change is noted, its trains are found, and they are checked again."""

"""Stopping, running away and long descents. Information only: nothing here changes a verdict."""

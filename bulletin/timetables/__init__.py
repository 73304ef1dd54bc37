"""Planned trains, and the runs that check them."""

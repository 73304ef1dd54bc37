"""Telling other systems of the feed's events and of the runs that end, by signed webhooks."""

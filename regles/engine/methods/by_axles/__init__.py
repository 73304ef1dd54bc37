"""Passenger and messageries trains of 1947. Start at `judge.py`."""

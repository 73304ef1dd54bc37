"""Freight trains of today, such as MA100. Start at `judge.py`."""

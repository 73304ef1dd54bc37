"""Goods trains of 1947. Start at `judge.py`."""

"""Trains judged by tables of percentages alone, as in most of Europe. Start at `judge.py`."""

"""Keeps programs that were written against an earlier release working. Nothing in the product uses these names.

`table` says where each name went. `importing` serves them, and `adapters` has those whose shape has changed.
"""

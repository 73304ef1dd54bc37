"""Sealed bulletins and their PDF."""

"""Turning what people and programs send into exact, validated values, or into faults that name their place."""

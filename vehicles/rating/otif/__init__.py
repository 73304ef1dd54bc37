"""Braked mass by annex S of the OTIF prescriptions for wagons."""

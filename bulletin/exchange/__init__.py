"""Spreadsheets and TAF TSI, in and out."""

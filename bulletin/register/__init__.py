"""Keeping the register of vehicle types and vehicles."""

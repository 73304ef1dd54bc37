"""One vehicle from all that is said of it: its entry, its declared figures, the register and its defects."""

from regles.engine.joining.vehicle import join, misfits

__all__ = ["join", "misfits"]

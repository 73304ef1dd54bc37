"""The numbers that a yard gives its bulletins."""

from bulletin.accounts.models import Yard


def next_number(yard: Yard, last: int | None) -> int:
    """`last` is that of the yard's last bulletin."""
    return (last or 0) + 1

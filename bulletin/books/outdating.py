"""The bulletins that publishing a version would outdate."""

from bulletin.issued.states import listed, unreplaced, with_states
from bulletin.trains import life


def count_outdated(book_id: str) -> int:
    """If it came into force today. A bulletin names its version, so even one that changes no figure outdates it."""
    waiting = listed().filter(unreplaced(), life.live("train__"), train__rulebook=book_id, train__departed_at=None)
    return sum(each.state == "valid" for each in with_states(waiting))

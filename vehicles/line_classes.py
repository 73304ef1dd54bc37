"""The classes of line. The letter ranks the mass an axle, and the digit the mass a metre. A book gives the figures."""

from collections.abc import Iterable
from typing import Literal, NamedTuple, get_args

LineClass = Literal["A", "B1", "B2", "C2", "C3", "C4", "D2", "D3", "D4", "E4", "E5"]
LINE_CLASSES: tuple[LineClass, ...] = get_args(LineClass)
LETTERS = "ABCDE"


class Ranks(NamedTuple):
    """What a line takes, or a vehicle needs. Both count from 0: C3 is (2, 2)."""

    axle: int
    metre: int

    def covers(self, other: "Ranks") -> bool:
        """The order is partial: C4 doesn't cover D2, nor D2 C4."""
        return self.axle >= other.axle and self.metre >= other.metre

    @property
    def line_class(self) -> LineClass | None:
        """The first that covers it. None for what is heavier than the last."""
        return next((name for name, ranks in RANKS.items() if ranks.covers(self)), None)


RANKS: dict[LineClass, Ranks] = {name: Ranks(LETTERS.index(name[0]), int(name[1:] or 1) - 1) for name in LINE_CLASSES}


def covering(needs: Iterable[Ranks]) -> Ranks:
    """The least that covers them all."""
    return Ranks(*map(max, zip(*needs, strict=True)))


def class_covering(classes: Iterable[LineClass]) -> LineClass | None:
    return covering(RANKS[name] for name in classes).line_class

"""The danger labels of RID, however they are written."""

import re

CLASS_1 = frozenset({"1", "1.4", "1.5", "1.6"})
KNOWN = CLASS_1 | {
    *("2.1", "2.2", "2.3", "3", "4.1", "4.2", "4.3", "5.1", "5.2", "6.1", "6.2"),
    *("7A", "7B", "7C", "7D", "7E", "7X", "8", "9", "9A"),
}
UNREAD = "?"
"""Stands for a label that a list or a message should have given, and didn't."""

_FOR_SHUNTING = ("13", "15")


def parts_of(label: str) -> list[str]:
    """`1.1D+6.1 (+13)` has 1 and 6.1. A part may be unknown."""
    parts = re.split(r"[\s+()]+", with_class_1_mended(label).upper())
    return [_without_division(part) for part in parts if part and part not in _FOR_SHUNTING]


def with_class_1_mended(text: str) -> str:
    """`1,5` is 1.5, and `1,1 D` is 1.1D. With no letter, `1,3` may be two labels, and stays as it is."""
    text = re.sub(r"(?i)(?<![\d.])1[.,]([1-6]) ?([A-S])\b", r"1.\1\2", text)
    return re.sub(r"(?<![\d.])1,([456])\b(?![.,]\d)", r"1.\1", text)


def _without_division(part: str) -> str:
    """1.1, 1.2 and 1.3 are label 1, and the letter of a compatibility group is no part of a label."""
    if found := re.fullmatch(r"1\.([1-6])[A-S]?", part):
        return "1" if found[1] in "123" else f"1.{found[1]}"
    return part

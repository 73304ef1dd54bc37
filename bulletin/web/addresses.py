"""Codes and vehicle numbers in addresses. They may hold any character."""

import re

_ESCAPE = re.compile(r"~(2F|2E|7E)")


class CodeConverter:
    """A slash, a tilde and a leading dot are written ~2F, ~7E and ~2E: a browser would tidy `a/../b` away."""

    regex = r"[^\x00]+"

    def to_python(self, value: str) -> str:
        return _ESCAPE.sub(lambda match: chr(int(match[1], 16)), value)

    def to_url(self, value: str) -> str:
        return re.sub(r"[/~]|^\.", lambda match: f"~{ord(match[0]):02X}", value)

"""What every command needs of the terminal: its exit statuses, its messages and its input."""

import sys
from pathlib import Path

REFUSED, BAD_INPUT, INTERRUPTED = 1, 2, 130


def say(message: object) -> None:
    """Progress and messages go to standard error."""
    print(message, file=sys.stderr, flush=True)


def read_file(name: str, most_bytes: int) -> bytes:
    """A file, or standard input for `-`. It reads one byte past the limit, so that the reader can refuse it."""
    if name == "-":
        return sys.stdin.buffer.read(most_bytes + 1)
    with Path(name).open("rb") as file:
        return file.read(most_bytes + 1)

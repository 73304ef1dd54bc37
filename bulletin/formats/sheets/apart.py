"""Running a reader in a process of its own, which bounds its memory and its time whatever the file holds.

The libraries for PDF and XLS build a whole document before any limit of ours could apply.
"""

import json
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from bulletin.formats.sheets.lines import MEGABYTE, too_large
from vehicles.i18n import Message

MOST_SECONDS = 20
MOST_MEGABYTES = 700
_OUT_OF_MEMORY = 3


def read_apart(module: str, content: bytes, *arguments: object) -> Any:
    """What the module's `serve` gives for this content; None where it can't make sense of it."""
    command = [sys.executable, "-P", "-m", module, *map(str, arguments)]
    too_much = too_large(Message("This file is too complex to read. Save the list as XLSX or CSV."))
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=MOST_SECONDS, check=False)
    except subprocess.TimeoutExpired:
        raise too_much from None
    if done.returncode == _OUT_OF_MEMORY:
        raise too_much
    return None if done.returncode else json.loads(done.stdout)


def serve(read: Callable[..., Any]) -> None:
    """The other side: the content comes on standard input, and what is read leaves as JSON."""
    # Windows has no such limit, and macOS may refuse it.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MOST_MEGABYTES * MEGABYTE, MOST_MEGABYTES * MEGABYTE))
    try:
        sys.stdout.write(json.dumps(read(sys.stdin.buffer.read(), *map(int, sys.argv[1:]))))
    except Exception as error:
        # A library may wrap the lack of memory in an error of its own.
        causes = (error, error.__cause__, error.__context__)
        sys.exit(_OUT_OF_MEMORY if any(isinstance(cause, MemoryError) for cause in causes) else 1)

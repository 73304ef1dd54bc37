"""`python -m benchmarks [NAME…]` runs each benchmark in a process of its own, and prints its figures."""

import os
import pkgutil
import platform
import subprocess
import sys
from importlib import import_module

import benchmarks

NAMES = [found.name for found in pkgutil.iter_modules(benchmarks.__path__) if not found.ispkg and found.name[0] != "_"]


def run_one(name: str) -> None:
    module = import_module(f"benchmarks.{name}")
    print(f"\n{name}: {(module.__doc__ or '').splitlines()[0]}", flush=True)
    for figure in module.measure():
        print(figure, flush=True)


def main(names: list[str]) -> int:
    if unknown := set(names) - set(NAMES):
        print(f"No such benchmark: {', '.join(unknown)}. There are: {', '.join(NAMES)}.", file=sys.stderr)
        return 2
    if len(names) == 1:
        run_one(names[0])
        return 0
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores", flush=True)
    return max(subprocess.call([sys.executable, "-m", "benchmarks", name]) for name in names or NAMES)


sys.exit(main(sys.argv[1:]))

"""Put the same generated cases to this checkout and to a commit, and compare their answers byte for byte."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

from regles.engine.codes import Code
from scripts.catalogues import ROOT, compile_catalogues
from scripts.same_results.cases import cases

ANSWERING = Path(__file__).with_name("answers.py")
MOST_SHOWN = 3


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m scripts.same_results", description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("--trains", type=int, default=20_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        asked, before, after = folder / "cases", folder / "before", folder / "after"
        with asked.open("w") as file:
            file.writelines(f"{json.dumps(case)}\n" for case in cases(options.trains))
        compile_catalogues()
        running = [_answer(_check_out(options.commit, folder / "tree"), asked, before), _answer(ROOT, asked, after)]
        statuses = [process.wait() for process in running]
        return 2 if any(statuses) else _compare(before, after)


def _check_out(commit: str, tree: Path) -> Path:
    tree.mkdir()
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
    subprocess.run(["tar", "-x"], cwd=tree, input=archive, check=True)
    compiling = "from scripts.catalogues import compile_catalogues; compile_catalogues()"
    subprocess.run([sys.executable, "-c", compiling], cwd=tree, check=True)
    return tree


def _answer(tree: Path, asked: Path, answers: Path) -> subprocess.Popen[bytes]:
    with asked.open("rb") as given, answers.open("wb") as taken:
        command = [sys.executable, "-P", str(ANSWERING), str(tree)]
        return subprocess.Popen(command, stdin=given, stdout=taken, env={**os.environ, "PYTHONPATH": str(tree)})


def _compare(before: Path, after: Path) -> int:
    differing = 0
    verdicts: Counter[str] = Counter()
    codes: set[str] = set()
    with before.open("rb") as old_lines, after.open("rb") as new_lines:
        for rank, (old_line, new_line) in enumerate(zip(old_lines, new_lines, strict=True), start=1):
            new = json.loads(new_line)
            result = new.get("en", {"verdict": "bad input", "findings": []})
            verdicts[result["verdict"]] += 1
            codes.update(finding["code"] for finding in result["findings"])
            if old_line != new_line:
                differing += 1
                if differing <= MOST_SHOWN:
                    _show(rank, json.loads(old_line), new)
    print(f"{verdicts.total()} trains, {differing} differ. Verdicts: {dict(verdicts)}.")
    print(f"Findings that no train had: {', '.join(code for code in Code if code not in codes) or 'none'}.")
    return int(differing > 0)


def _show(rank: int, old: dict[str, object], new: dict[str, object]) -> None:
    for key in sorted({*old, *new}):
        if old.get(key) != new.get(key):
            print(f"Train {rank}, {key}:\n  was {old.get(key)}\n  is  {new.get(key)}")


sys.exit(main())

"""Pyodide and pydantic for a browser: pinned, checked by hash, and kept in a folder that the site serves. No Django."""

import gzip
import hashlib
import io
import shutil
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from collections.abc import Iterable
from pathlib import Path

from vehicles.i18n import Message
from vehicles.reading.faults import Fault, InputError, refusal

PYODIDE = "pyodide-314.0.7.tgz"
PYTHON, PLATFORM = "3.14", "pyemscripten_2026_0_wasm32"
# By file name, its SHA-256. The wheels have the versions of constraints.txt.
PINNED = {
    PYODIDE: "66b7949e5a0cba2250b586d7e368bf12fb482800748d182c4618254b685ffaa0",
    "annotated_types-0.8.0-py3-none-any.whl": "f072f4d804ea359e4eaf198b1af7a8b0943881a87f31bb764f8bf219bb9419e0",
    "pydantic-2.14.4-py3-none-any.whl": "653a2ad9f6d8858529c77c72717d0ea991d6c6837fe683246b2f4b2bbfc3fadc",
    f"pydantic_core-2.50.5-cp314-cp314-{PLATFORM}.whl": (
        "b2910ec0fa5aeb9bef70156f2b79f4783978fdcfaa7b2f1b5d1814458d2e79a1"
    ),
    "typing_extensions-4.16.0-py3-none-any.whl": "481caa481374e813c1b176ada14e97f1f67a4539ce9cfeb3f350d78d6370c2e8",
    "typing_inspection-0.4.5-py3-none-any.whl": "bc210535442b39e1bf2805e0c7a17dfd6a4ace760c84c7f7d16245d23a6b1c39",
}
VERSION = hashlib.sha256("".join(PINNED.values()).encode()).hexdigest()[:12]
"""Names the installed folder, so that a release with other pins never serves what an earlier one installed."""

LIBRARIES = "libraries.zip"
OF_PYODIDE = ("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm", "pyodide-lock.json", "python_stdlib.zip")
SERVED = (*OF_PYODIDE, LIBRARIES)
PATIENCE_S = 600


def is_installed(home: Path) -> bool:
    return all(served_file(home, name).is_file() for name in SERVED)


def served_file(home: Path, name: str) -> Path:
    """Each is kept compressed, as it is sent."""
    return home / VERSION / f"{name}.gz"


def fetch(folder: Path) -> None:
    """With the machine's own npm and pip, and so from whatever registries they are set to."""
    folder.mkdir(parents=True, exist_ok=True)
    npm = shutil.which("npm")
    if npm is None:
        raise refusal(Message("npm is not installed. Install it, or fetch the files elsewhere and give --from."))
    _run("npm", [npm, "pack", "--ignore-scripts", "@".join(PYODIDE.removesuffix(".tgz").split("-"))], folder)
    wheels = ["==".join(name.split("-")[:2]) for name in PINNED if name != PYODIDE]
    target = ["--no-deps", "--only-binary", ":all:", "--platform", PLATFORM, "--python-version", PYTHON]
    _run("pip", [sys.executable, "-m", "pip", "download", *target, *wheels], folder)
    _checked(folder)


def install(home: Path, folder: Path | None = None) -> None:
    """From the files that `fetch` left in `folder`; with none, it fetches them. Nothing is kept unless all is sound."""
    if folder is None:
        with tempfile.TemporaryDirectory() as scratch:
            fetch(Path(scratch))
            install(home, Path(scratch))
        return
    files = _checked(folder)
    with tarfile.open(fileobj=io.BytesIO(files.pop(PYODIDE))) as package:
        served = {name: _member(package, f"package/{name}") for name in OF_PYODIDE}
    served[LIBRARIES] = _merged(files.values())
    for name, content in served.items():
        path = served_file(home, name)
        path.parent.mkdir(parents=True, exist_ok=True)
        # Written aside and moved, so that a running site never serves half a file.
        draft = path.with_suffix(".part")
        draft.write_bytes(gzip.compress(content, mtime=0))
        draft.replace(path)


def _run(tool: str, command: list[str], folder: Path) -> None:
    try:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=PATIENCE_S, check=False)
    except subprocess.TimeoutExpired:
        raise refusal(Message("It gave no answer in {seconds} s.", seconds=PATIENCE_S), tool) from None
    if done.returncode:
        said = " ".join(done.stderr.strip().splitlines()[-3:])
        raise refusal(Message("It could not fetch the runtime: {cause}", cause=said), tool)


def _checked(folder: Path) -> dict[str, bytes]:
    files, faults = {}, []
    for name, sha256 in PINNED.items():
        path = folder / name
        if not path.is_file():
            faults.append(Fault(str(path), Message("No such file or folder.")))
            continue
        files[name] = path.read_bytes()
        if hashlib.sha256(files[name]).hexdigest() != sha256:
            faults.append(
                Fault(str(path), Message("This is not the pinned file: its SHA-256 should be {hash}.", hash=sha256))
            )
    if faults:
        raise InputError(faults)
    return files


def _member(package: tarfile.TarFile, name: str) -> bytes:
    member = package.extractfile(name)
    if member is None:
        raise FileNotFoundError(name)
    return member.read()


def _merged(wheels: Iterable[bytes]) -> bytes:
    """One archive, stored plain: it is compressed as a whole, and a phone then unpacks it faster."""
    merged = io.BytesIO()
    with zipfile.ZipFile(merged, "w") as archive:
        for wheel in wheels:
            with zipfile.ZipFile(io.BytesIO(wheel)) as source:
                for name in source.namelist():
                    # The first pydantic, which the second still carries, is never imported.
                    if not name.startswith("pydantic/v1/"):
                        archive.writestr(zipfile.ZipInfo(name), source.read(name))
    return merged.getvalue()

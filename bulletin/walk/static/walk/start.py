"""Run by the worker once its archives are unpacked: it loads the engine, and can compile it for the next start."""

import gc
import sys

# Starting makes many objects and no garbage.
gc.disable()
sys.path.insert(0, "/site")

from collections.abc import Iterator  # noqa: E402

from bulletin.walk.device.calls import Device  # noqa: E402

answer = Device().answer
gc.freeze()
gc.enable()


def compile_modules() -> Iterator[None]:
    """Write the standard library and `/site` to `/tmp` as archives, with byte code for every module now loaded.

    Python comes as source, and compiling it is most of a start. The code is kept for one release, so it is never
    checked against its source. This yields after each module.
    """
    import py_compile
    import shutil
    import zipfile
    from pathlib import Path

    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    stdlib = next(path for path in sys.path if path.endswith(".zip"))
    sources = {getattr(module, "__file__", None) or "" for module in sys.modules.values()}
    shutil.copy(stdlib, "/tmp/stdlib.zip")
    with zipfile.ZipFile(stdlib) as original, zipfile.ZipFile("/tmp/stdlib.zip", "a") as compiled:
        for name in original.namelist():
            if f"{stdlib}/{name}" in sources and name.endswith(".py"):
                Path("/tmp/module.py").write_bytes(original.read(name))
                py_compile.compile("/tmp/module.py", "/tmp/module.pyc", f"{stdlib}/{name}", invalidation_mode=unchecked)
                compiled.write("/tmp/module.pyc", f"{name}c")
                yield
    for source in sources:
        if source.startswith("/site/") and source.endswith(".py"):
            py_compile.compile(source, invalidation_mode=unchecked)
            yield
    with zipfile.ZipFile("/tmp/site.zip", "w") as site:
        for path in Path("/site").rglob("*"):
            site.write(path, path.relative_to("/site"))

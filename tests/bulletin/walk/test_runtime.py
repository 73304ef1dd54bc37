"""`bulletin offline`, and how the site serves what it installs."""

import gzip
import hashlib
import io
import tarfile
import zipfile
from pathlib import Path

import pytest

from bulletin.walk import release, runtime
from bulletin.web.middleware import POLICY
from vehicles.reading.faults import InputError

WHEEL = "library-1.0-py3-none-any.whl"


@pytest.fixture
def fetched(tmp_path, monkeypatch):
    """A folder as `fetch` leaves it, with small files pinned in place of the real ones."""
    folder = tmp_path / "fetched"
    folder.mkdir()
    with tarfile.open(folder / runtime.PYODIDE, "w:gz") as package:
        for name in runtime.OF_PYODIDE:
            member = tarfile.TarInfo(f"package/{name}")
            member.size = len(name)
            package.addfile(member, io.BytesIO(name.encode()))
    with zipfile.ZipFile(folder / WHEEL, "w") as wheel:
        wheel.writestr("library/__init__.py", "")
    pinned = {path.name: hashlib.sha256(path.read_bytes()).hexdigest() for path in folder.iterdir()}
    monkeypatch.setattr(runtime, "PINNED", pinned)
    return folder


def test_the_wheels_are_those_that_the_server_is_tested_with():
    constraints = (Path(__file__).parents[3] / "constraints.txt").read_text().replace("-", "_").splitlines()
    wheels = ["==".join(name.split("-")[:2]) for name in runtime.PINNED if name.endswith(".whl")]
    assert len(wheels) == 5
    assert set(wheels) <= set(constraints)


def test_it_is_installed_from_a_folder_and_served_as_a_new_release(fetched, tmp_path, settings, client, db):
    settings.RUNTIME_DIR = tmp_path / "runtime"
    address, without = f"/walk/runtime/{runtime.VERSION}/pyodide.asm.wasm", release.release()
    assert (client.get(address).status_code, release.engine_addresses()) == (404, None)

    runtime.install(settings.RUNTIME_DIR, fetched)
    assert release.release() != without
    response = client.get(address)
    assert (response.content, response["Content-Type"]) == (b"pyodide.asm.wasm", "application/wasm")
    compressed = client.get(address, headers={"Accept-Encoding": "gzip"})
    assert (compressed["Content-Encoding"], gzip.decompress(compressed.getvalue())) == ("gzip", response.content)
    assert client.get(f"/walk/engine.zip?release={without}").status_code == 404


def test_a_file_that_is_altered_or_missing_is_named_and_nothing_is_installed(fetched, tmp_path):
    (fetched / WHEEL).write_bytes((fetched / WHEEL).read_bytes() + b" ")
    (fetched / runtime.PYODIDE).unlink()
    with pytest.raises(InputError) as refused:
        runtime.install(tmp_path / "runtime", fetched)
    assert f"{WHEEL}: This is not the pinned file" in str(refused.value)
    assert f"{runtime.PYODIDE}: No such file" in str(refused.value)
    assert not (tmp_path / "runtime").exists()


def test_with_no_npm_it_says_what_to_do(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(InputError, match="--from"):
        runtime.install(tmp_path / "runtime")


def test_only_the_engines_worker_may_run_webassembly(client, db):
    policies = {path: client.get(path)["Content-Security-Policy"] for path in ("/walk/en/", "/service-worker.js")}
    assert set(policies.values()) == {POLICY}
    assert client.get("/walk/worker.js")["Content-Security-Policy"] == f"{POLICY}; script-src 'self' 'wasm-unsafe-eval'"


def test_the_command_names_what_a_folder_lacks(site, tmp_path):
    done = site.run("offline", "install", "--from", tmp_path, "--lang", "en")
    assert (done.returncode, runtime.PYODIDE in done.stderr) == (2, True)

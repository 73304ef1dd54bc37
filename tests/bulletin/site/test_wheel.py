"""The wheel, installed away from the checkout. It borrows this environment's dependencies, so it needs no network."""

import json
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from urllib.request import urlopen

import pytest

from tests.support.processes import ROOT, SAMPLES, Site


@pytest.fixture
def installed(tmp_path):
    """Built from what the image is built from: the files that `.dockerignore` lets through, less any compiled."""
    source, home = tmp_path / "source", tmp_path / "environment"
    source.mkdir()
    for name in re.findall(r"^!(.+)", (ROOT / ".dockerignore").read_text(), re.MULTILINE):
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__", "*.mo"))
        else:
            shutil.copy(ROOT / name, source)
    subprocess.run([sys.executable, "-m", "hatchling", "build", "--target", "wheel"], cwd=source, check=True)
    (wheel,) = (source / "dist").iterdir()
    venv.create(home, symlinks=True)
    python = home / "bin" / "python"
    offline = ["--no-index", "--no-deps", "--no-compile", "--disable-pip-version-check"]
    subprocess.run([sys.executable, "-m", "pip", "--python", python, "install", *offline, wheel], check=True)
    shutil.rmtree(source)
    # A path in a .pth file is searched last, and its own .pth files, such as an editable install's, are not read.
    (next(home.glob("lib/*/site-packages")) / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    site = Site(tmp_path / "data", PYTHONPATH="", LC_ALL="fr_FR.UTF-8")
    site.interpreter, site.command = python, home / "bin" / "bulletin"
    yield site
    site.stop()


@pytest.mark.slow
def test_the_installed_command_checks_a_train_and_serves_the_demo_in_french(installed):
    checked = subprocess.run(
        [installed.command, "check", SAMPLES / "40030.json", "--format", "json"],
        env=installed.environment,
        cwd=installed.folder,
        capture_output=True,
        check=True,
    )
    assert json.loads(checked.stdout)["number"] == "40030"

    server = installed.serve("--demo")
    assert "mot de passe" in server.log.read_text()
    with urlopen(server.url) as response:
        page = response.read().decode()
    assert "Se connecter" in page

    def fetched(path):
        with urlopen(server.url + path) as response:
            return response.read()

    linked = {path: fetched(path) for path in re.findall(r'"(/static/[^"]+)"', page)}
    assert {path.rpartition(".")[2] for path in linked} >= {"css", "js"}
    fonts = re.findall(rb"fonts/[\w.-]+", b"".join(linked.values()))
    version = next(iter(linked)).split("/")[2]
    assert fetched(f"/static/{version}/{fonts[0].decode()}")

"""The product as real processes, on data of the test's own."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.request import urlopen

import pytest

from tests.support.services import free_port, wait_for

ROOT = Path(__file__).resolve().parents[2]
SAMPLES = ROOT / "tests" / "samples"


class Site:
    """An installation: a data folder, and whatever `environment` adds, such as DATABASE_URL."""

    interpreter = sys.executable

    def __init__(self, folder, **environment):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.environment = {
            **os.environ,
            "BULLETIN_DATA_DIR": str(folder),
            "DJANGO_SETTINGS_MODULE": "bulletin.settings",
            "LC_ALL": "en_GB.UTF-8",
            "PYTHONPATH": str(ROOT),
            **environment,
        }
        self.processes = []

    def run(self, *arguments, stdin=None):
        """`bulletin ARGUMENTS…`, to its end."""
        command = [self.interpreter, "-m", "bulletin", *map(str, arguments)]
        return subprocess.run(command, env=self.environment, input=stdin, capture_output=True, text=True, timeout=300)

    def python(self, code):
        """What this code prints, run with the site open."""
        opening = "from bulletin.site.opening import open_site; open_site('en')\n"
        done = subprocess.run(
            [self.interpreter, "-c", opening + code], env=self.environment, capture_output=True, text=True, timeout=300
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    def start(self, module, *arguments):
        """`python -m MODULE ARGUMENTS…` in the background. Its output is in the file `process.log`."""
        log = self.folder / f"process-{len(self.processes)}.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                [self.interpreter, "-m", module, *map(str, arguments)],
                env=self.environment,
                cwd=self.folder,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        process.log = log
        self.processes.append(process)
        return process

    def serve(self, *arguments, port=None):
        """`bulletin serve`, once it answers. Its address is `process.url`."""
        port = port or free_port()
        process = self.start("bulletin", "serve", "--port", port, *arguments)
        process.url = f"http://127.0.0.1:{port}"
        wait_for(lambda: answers(process), "the server")
        return process

    def stop(self):
        for process in self.processes:
            kill(process)


def answers(process):
    assert process.poll() is None, process.log.read_text()
    with suppress(OSError), urlopen(f"{process.url}/healthz", timeout=5) as response:
        return response.status == 200


def kill(process):
    """With its children, and with no chance to tidy up."""
    if process.poll() is None:
        os.killpg(process.pid, signal.SIGKILL)
        process.wait()


@contextmanager
def paused(process):
    os.killpg(process.pid, signal.SIGSTOP)
    try:
        yield
    finally:
        os.killpg(process.pid, signal.SIGCONT)


@pytest.fixture
def site(tmp_path):
    """An installation on SQLite, with no database yet."""
    installation = Site(tmp_path / "site")
    yield installation
    installation.stop()


@pytest.fixture
def postgres_site(tmp_path, postgres_url):
    installation = Site(tmp_path / "postgres-site", DATABASE_URL=postgres_url)
    yield installation
    installation.stop()

"""A PgBouncer of the test's own, in transaction mode."""

import os
import shutil
import socket
import subprocess
from contextlib import contextmanager
from urllib.parse import quote

import psycopg
import pytest

from tests.support.services import free_port, wait_for

USER, PASSWORD = "railway", "a/b#c$d?e@f"


def program(name):
    """Debian keeps servers in /usr/sbin, which is not on every user's path."""
    return shutil.which(name) or shutil.which(name, path="/usr/sbin") or pytest.skip(f"{name} is not installed")


def listens(process, port):
    assert process.poll() is None
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


@contextmanager
def pgbouncer(folder, database_url, pool_size=2):
    """Gives its port. It wipes a connection after each transaction, so what leans on a session fails every time."""
    port = free_port()
    with psycopg.connect(database_url) as direct:
        info = direct.info
        server = f"host={info.host} port={info.port} dbname={info.dbname} user={info.user}"
        server += f" password='{info.password}'" if info.password else ""
    (folder / "users.txt").write_text(f'"{USER}" "{PASSWORD}"\n')
    (folder / "pgbouncer.ini").write_text(
        f"[databases]\nsite = {server}\n"
        f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
        "auth_type = scram-sha-256\nauth_file = users.txt\n"
        f"pool_mode = transaction\ndefault_pool_size = {pool_size}\nserver_reset_query_always = 1\n"
    )
    # It refuses to run as root.
    user = ["--user", "nobody"] if os.geteuid() == 0 else []
    folder.chmod(0o755)
    process = subprocess.Popen([program("pgbouncer"), "--quiet", *user, "pgbouncer.ini"], cwd=folder)
    try:
        wait_for(lambda: listens(process, port), "PgBouncer")
        yield port
    finally:
        process.kill()
        process.wait()


@contextmanager
def through_pgbouncer(folder, database_url):
    """The address of this database behind one, with the spare connections that watching a statement needs."""
    with pgbouncer(folder, database_url, pool_size=10) as port:
        yield f"postgresql://{USER}:{quote(PASSWORD, safe='')}@127.0.0.1:{port}/site"

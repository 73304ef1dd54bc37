"""A request gives up on a database that is frozen or locked, and never on one that is at work."""

import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager

import dj_database_url
import psycopg
import pytest
from django.db import OperationalError, connection
from django.db.utils import ConnectionHandler

from bulletin.web import databases
from bulletin.web.databases.postgresql import watching
from tests.support.peers import Relay
from tests.support.people import signed_in
from tests.support.pooler import through_pgbouncer
from tests.support.services import wait_for

pytestmark = pytest.mark.django_db

_LOCK_WAITERS = "SELECT 1 FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'"


@pytest.fixture(autouse=True)
def _no_respite_left(monkeypatch):
    monkeypatch.setattr(watching._Server, "silent_until", 0.0)


@pytest.fixture
def relay(postgres_url):
    with Relay(postgres_url) as relay:
        yield relay


def opened(url, **options):
    given = dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True)
    engine = given["ENGINE"].replace("django.db.backends", "bulletin.web.databases")
    return closing(ConnectionHandler({"default": {**given, "ENGINE": engine, "OPTIONS": options}})["default"])


@contextmanager
def in_request(seconds):
    before = databases.wait_seconds.set(seconds)
    try:
        yield
    finally:
        databases.wait_seconds.reset(before)


@contextmanager
def gives_up(match):
    with pytest.raises(OperationalError, match=match) as caught:
        yield
    assert databases.is_outage(caught.value)


def ask(database, statement="SELECT 1"):
    with database.cursor() as cursor:
        cursor.execute(statement)
        return cursor.fetchone()[0]


@pytest.mark.slow
def test_a_frozen_server_fails_an_open_connection_and_then_new_ones_at_once(relay, monkeypatch):
    monkeypatch.setattr(watching, "RESPITE_SECONDS", 600)
    with opened(relay.url) as database, opened(relay.url) as another:
        ask(database)
        with relay.frozen(), in_request(0.4):
            with gives_up("timeout expired"):
                ask(database)
            tried = len(relay.connections)
            with gives_up("a moment ago"):
                ask(another)
            assert len(relay.connections) == tried


@pytest.mark.slow
def test_a_server_frozen_behind_pgbouncer_fails_a_new_connection(relay, tmp_path):
    with through_pgbouncer(tmp_path, relay.url) as url, opened(url) as first, opened(url) as second:
        ask(first)
        with relay.frozen(), in_request(0.4), gives_up("no answer in 0.2 s"):
            ask(second)


@pytest.mark.slow
def test_a_connection_lost_in_silence_between_requests_is_replaced(relay):
    with opened(relay.url) as database:
        lost = ask(database, "SELECT pg_backend_pid()")
        relay.lose_open_connections()
        database.close_if_unusable_or_obsolete()
        with in_request(3):
            assert ask(database, "SELECT pg_backend_pid()") != lost


@pytest.mark.slow
def test_each_statement_is_waited_for_only_while_the_server_is_at_work_on_it(postgres_url, relay, tmp_path):
    """Side by side, so that another connection's work can't pass for one's own."""

    def outcome(url, statement, *, seconds=3, first=lambda: None):
        with opened(url) as database:
            ask(database)
            first()
            with in_request(seconds):
                try:
                    return ask(database, statement)
                except OperationalError as error:
                    return str(error)

    long, stuck = "SELECT 'done' FROM pg_sleep(4)", "a statement waited 3 s, for a lock or on a dead connection"
    with (
        through_pgbouncer(tmp_path, postgres_url) as pooled,
        ThreadPoolExecutor(6) as threads,
        psycopg.connect(postgres_url, autocommit=True) as holder,
    ):
        holder.execute("SELECT pg_advisory_lock(1), pg_advisory_lock(2)")
        locked, locked_too = (f"SELECT 'done' FROM pg_advisory_xact_lock({key})" for key in (1, 2))
        outside_a_request = threads.submit(outcome, postgres_url, locked_too, seconds=None)
        started = [
            *(threads.submit(outcome, url, each) for url in (postgres_url, pooled) for each in (long, locked)),
            threads.submit(outcome, relay.url, "SELECT 1", first=relay.lose_open_connections),
        ]
        assert [each.result(60) for each in started] == ["done", stuck, "done", stuck, stuck]
        holder.execute("SELECT pg_advisory_unlock(2)")
        assert outside_a_request.result(60) == "done"
        wait_for(lambda: not holder.execute(_LOCK_WAITERS).fetchall(), "the abandoned statements to be cancelled")


@pytest.mark.slow
def test_a_queue_for_a_row_is_waited_in_for_as_long_as_it_moves(postgres_url):
    def take_turn(_):
        with opened(postgres_url) as database:
            ask(database)
            with in_request(3):
                return ask(database, "UPDATE yard SET issued = issued + 1 RETURNING issued, pg_sleep(0.5)")

    with psycopg.connect(postgres_url) as database:
        database.execute("CREATE TABLE yard AS SELECT 0 AS issued")
    with ThreadPoolExecutor(9) as threads:
        assert sorted(threads.map(take_turn, range(9))) == list(range(1, 10))


@pytest.mark.parametrize(("others_commit", "tries"), [(False, 1), (True, 4)])
def test_sqlite_is_waited_for_again_only_while_other_writers_get_through(tmp_path, others_commit, tries):
    def as_it_tries(statement):
        if statement == "BEGIN IMMEDIATE":
            tried.append(statement)
            if others_commit:
                other.executescript(f"CREATE TABLE turn_{len(tried)} (id); BEGIN IMMEDIATE")

    path, tried = tmp_path / "busy.sqlite3", []
    with opened(f"sqlite:///{path}") as database, closing(sqlite3.connect(path, isolation_level=None)) as other:
        ask(database, "PRAGMA journal_mode=WAL")
        other.execute("BEGIN IMMEDIATE")
        database.connection.set_trace_callback(as_it_tries)
        with in_request(0.01), gives_up("locked"):
            ask(database, "BEGIN IMMEDIATE")
    assert len(tried) == tries


def test_a_request_waits_less_for_sqlite_than_other_work_on_the_same_connection(tmp_path):
    path = tmp_path / "busy.sqlite3"
    with opened(f"sqlite:///{path}", timeout=30) as database, closing(sqlite3.connect(path)) as writer:
        assert ask(database, "PRAGMA busy_timeout") == 30_000
        writer.execute("BEGIN IMMEDIATE")
        with in_request(0.05):
            assert ask(database, "PRAGMA busy_timeout") == 50
            with gives_up("locked"):
                ask(database, "BEGIN IMMEDIATE")
        assert ask(database, "PRAGMA busy_timeout") == 30_000


def test_a_fault_in_a_statement_is_no_outage(tmp_path):
    with opened(f"sqlite:///{tmp_path}/empty.sqlite3") as database, pytest.raises(OperationalError) as caught:
        ask(database, "SELECT * FROM nowhere")
    assert not databases.is_outage(caught.value)


@pytest.mark.parametrize(("language", "title"), [("en", "The site is unavailable"), ("fr", "Le site est indisponible")])
def test_an_outage_is_a_plain_page_or_a_problem_with_a_time_to_retry(reader, api, language, title):
    def fail(*arguments):
        raise OperationalError("no route to the database's host")

    browser = signed_in(reader, language)
    browser.raise_request_exception = api.raise_request_exception = False
    with connection.execute_wrapper(fail):
        page, answer = browser.get("/journal/"), api.get("/api/v1/yards/")
    assert {(each.status_code, each["Retry-After"]) for each in (page, answer)} == {(503, "10")}
    assert f"<h1>{title}</h1>" in page.text
    assert page["X-Request-ID"] in page.text
    assert (answer["Content-Type"], answer.json()["status"]) == ("application/problem+json", 503)
    assert "no route" not in page.text + answer.text


def test_a_session_that_cannot_be_saved_is_an_outage_and_no_bad_request(reader, settings):
    def fail_to_update(execute, sql, *arguments):
        if sql.startswith('UPDATE "django_session"'):
            raise OperationalError("locked")
        return execute(sql, *arguments)

    settings.SESSION_SAVE_EVERY_REQUEST = True
    browser = signed_in(reader)
    with connection.execute_wrapper(fail_to_update):
        assert browser.get("/journal/").status_code == 503

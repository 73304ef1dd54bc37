"""Bring the database up to date and serve the site."""

import argparse

from bulletin.cli import open_site, say
from vehicles.i18n import Message

THREADS = 8


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(f"expected a port from 0 to 65535, found {text!r}")
    return int(text)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--demo", action="store_true", help="load an invented railway, and print a sign-in for it")
    parser.add_argument("--port", type=_port, default=8000)
    parser.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: loopback)")


def run(options: argparse.Namespace) -> int:
    open_site(options.lang)
    from waitress.server import create_server

    from bulletin.timetables import runner
    from bulletin.wsgi import application

    server = create_server(application, host=options.host, port=options.port, threads=THREADS)
    address = f"http://{options.host}:{options.port}/"
    say(Message("Serving at {address}", address=address))
    runner.start_unless_brokered()
    server.run()
    return 0

"""Bring the database up to date and serve the site."""

import argparse
import os

from bulletin.commands.terminal import say
from bulletin.commands.terminal.parsing import gettext as _
from bulletin.site.opening import open_site
from vehicles.i18n import Message
from vehicles.reading.faults import quote

THREADS = 8


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) <= 65535):
        raise argparse.ArgumentTypeError(Message("expected a port from 0 to 65535, found {value}", value=quote(text)))
    return int(text)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--demo", action="store_true", help=_("load an invented railway, and print a sign-in for it"))
    parser.add_argument("--port", type=_port, default=8000)
    parser.add_argument(
        "--host", metavar=_("ADDRESS"), default="127.0.0.1", help=_("the address to listen on (default: loopback)")
    )


def run(options: argparse.Namespace) -> int:
    os.environ["BULLETIN_SERVED_AT"] = f"http://127.0.0.1:{options.port}"
    open_site(options.lang)
    from django.conf import settings
    from django.core.wsgi import get_wsgi_application
    from waitress.server import create_server

    from bulletin.accounts import first_start
    from bulletin.demo import loading
    from bulletin.timetables import alarms, runner
    from bulletin.webhooks import courier

    # The settings say whether a proxy's headers are believed; waitress would drop them first.
    server = create_server(
        get_wsgi_application(),
        host=options.host,
        port=options.port,
        threads=THREADS,
        clear_untrusted_proxy_headers=False,
    )
    address = f"http://{options.host}:{options.port}/"
    if options.demo:
        loading.load_once()
        say(loading.new_sign_ins())
    say(Message("Serving at {address}", address=address))
    runner.start_unless_brokered()
    courier.start_unless_brokered()
    alarms.watch_from_the_web()
    if opening := first_start.address(settings.PUBLIC_URL or address.replace("//0.0.0.0:", "//127.0.0.1:")):
        say(Message("To create the administrator, open this address. It works once: {address}", address=opening))
    server.run()
    return 0

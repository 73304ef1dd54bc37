"""Write what is stored as a sheet that imports again, an empty template, or a bulletin's TAF TSI message."""

import argparse
import sys
from pathlib import Path

from bulletin.commands.terminal.parsing import gettext as _
from bulletin.exchange.kinds import MODULES, kind_named
from bulletin.formats.sheets import MEDIA_TYPES, Format
from bulletin.formats.taf.writing import Addressing
from bulletin.formats.wagon_lists import write_wagon_list
from bulletin.site.opening import open_site
from bulletin.web.conflicts import ConflictError
from vehicles.i18n import Message
from vehicles.reading.faults import quote, refusal
from vehicles.reading.validation import validate


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "kind",
        metavar=_("KIND"),
        choices=[*MODULES, "wagon-list", "taf"],
        help=_("%(choices)s; wagon-list is always a template"),
    )
    parser.add_argument("file", metavar=_("FILE"), nargs="?", default="-", help=_("by default, standard output"))
    parser.add_argument("--format", choices=MEDIA_TYPES, help=_("by default, csv unless the file ends in .xlsx"))
    parser.add_argument("--template", action="store_true", help=_("the header alone"))
    message = parser.add_argument_group(_("for taf"))
    message.add_argument("--bulletin", metavar=_("REFERENCE"))
    for name, field in Addressing.model_fields.items():
        action = "append" if name == "via" else "store"
        message.add_argument(f"--{name}", action=action, metavar="CODE", help=_(field.description or ""))


def run(options: argparse.Namespace) -> int:
    format: Format = options.format or ("xlsx" if options.file.lower().endswith(".xlsx") else "csv")
    if options.kind == "wagon-list":
        content = write_wagon_list([], format)
    elif options.kind == "taf":
        content = _message(options)
    else:
        open_site(options.lang)
        kind = kind_named(options.kind)
        content = kind.template(format) if options.template else kind.export(format)
    if options.file == "-":
        sys.stdout.buffer.write(content)
    else:
        Path(options.file).write_bytes(content)
    return 0


def _message(options: argparse.Namespace) -> bytes:
    given = {name: value for name in Addressing.model_fields if (value := getattr(options, name))}
    addressing = validate(Addressing, given)
    open_site(options.lang)
    from bulletin.exchange.bulletin_messages import message_for
    from bulletin.issued.models import Bulletin

    reference = options.bulletin or ""
    bulletin = Bulletin.objects.filter(reference=reference).first() if reference.isprintable() else None
    if bulletin is None:
        raise refusal(Message("No bulletin has the reference {value}.", value=quote(reference)), "--bulletin")
    try:
        return message_for(bulletin, addressing)
    except ConflictError as conflict:
        raise refusal(conflict.message) from None

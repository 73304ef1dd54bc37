"""Load a spreadsheet, all or nothing; or read a TAF TSI message, which stores nothing."""

import argparse
import sys
from pathlib import Path

from bulletin.commands.terminal import read_file, say
from bulletin.commands.terminal.parsing import gettext as _
from bulletin.exchange.kinds import MODULES, kind_named
from bulletin.formats import taf
from bulletin.formats.taf.report import TafChoices, chosen, report
from bulletin.site.opening import open_site
from vehicles.i18n import Message
from vehicles.reading.exact_json import dumps
from vehicles.reading.faults import refusal
from vehicles.reading.validation import validate


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", metavar=_("KIND"), choices=[*MODULES, "taf"], help="%(choices)s")
    parser.add_argument("file", metavar=_("FILE"), help=_("a file, or - for standard input"))
    parser.add_argument("--dry-run", action="store_true", help=_("say what would change, and change nothing"))
    parser.add_argument(
        "--format",
        choices=["text", "json", "trains"],
        default="text",
        help=_("trains, for taf: a train document a line"),
    )
    documents = parser.add_argument_group(_("for taf"), _("What a train document needs and no message says."))
    documents.add_argument("--rulebook", metavar=_("BOOK"))
    documents.add_argument("--category", metavar=_("CATEGORY"))
    documents.add_argument(
        "--braking", metavar=_("REGIME"), help=_("G, P or LL; by default, what the wagons' regimes show")
    )
    documents.add_argument("--section", action="append", default=[], metavar="CODE", help=_("repeat it, in order"))
    documents.add_argument("--journey-section", type=int, metavar="N", help=_("only this one, counted from 1"))


def run(options: argparse.Namespace) -> int:
    choices = validate(TafChoices, {name: getattr(options, name) for name in TafChoices.model_fields})
    if options.kind != "taf" and (choices != TafChoices() or options.format == "trains"):
        raise refusal(Message("These options are for a TAF TSI message only."))
    open_site(options.lang)
    lines = _read_message(options, choices) if options.kind == "taf" else _load_sheet(options)
    sys.stdout.buffer.write("".join(f"{line}\n" for line in lines).encode())
    return 0


def _load_sheet(options: argparse.Namespace) -> list[object]:
    from bulletin.exchange import previews

    kind = kind_named(options.kind)
    if options.file != "-":
        kind.limits.check_size(Path(options.file).stat().st_size)
    changes = kind.load(None, read_file(options.file, kind.limits.most_bytes), options.dry_run)
    for remark in changes.remarks:
        say(remark)
    if options.dry_run:
        say(Message("This is a trial: nothing was stored."))
    if options.format == "json":
        return [dumps(previews.result(changes, options.dry_run), indent=True).decode()]
    lines: list[object] = [f"+ {key}" for key in previews.created(changes)]
    for key, differences in previews.updated(changes).items():
        lines += [f"~ {key}", *(f"    {name}  {before} → {after}" for name, before, after in differences)]
    return [*lines, Message("{place}: {cause}", place=kind.title, cause=previews.summary(changes))]


def _read_message(options: argparse.Namespace, choices: TafChoices) -> list[object]:
    from bulletin.exchange import on_site

    message = on_site.read_message(read_file(options.file, taf.LIMITS.most_bytes))
    if options.format == "json":
        return [dumps(report(message, choices), indent=True).decode()]
    if options.format == "trains":
        sections = report(message, choices)["journey_sections"]
        for remark in (remark for section in sections for remark in section["remarks"]):
            say(remark)
        return [dumps(section["train"]).decode() for section in sections]
    lines: list[object] = []
    for composition in chosen(message, choices):
        sums = {key: "?" if value is None else value for key, value in composition.wagon_sums.items()}
        wagons = Message(
            "wagons: {count}, with dangerous goods: {with_dangerous_goods}; "
            "{tare_kg} kg of tare, {load_kg} kg of load, {length_m} m",
            **sums,
        )
        lines += [f"{message.number} · {composition.name}", f"  {wagons}"]
        lines += [f"  ! {remark}" for remark in composition.remarks]
    return lines

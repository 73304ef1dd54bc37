"""A run as the command shows it."""

import sys
import time
from collections.abc import Iterator

from bulletin.commands.terminal import say
from bulletin.timetables import causes, report
from bulletin.timetables.models import Run, State
from vehicles import numbers
from vehicles.i18n import Message, current_language

BAR_WIDTH = 30
SECONDS_BETWEEN_LINES = 2
MOST_IN_TEXT, MOST_IN_JSON = 20, 1000


class Progress:
    """A bar on a terminal; in a log, a line now and then."""

    def __init__(self) -> None:
        self._said, self._said_at = "", 0.0

    def __call__(self, run: Run) -> None:
        text = str(Message("{checked} of {total} trains checked", checked=run.checked, total=run.total))
        text = run.get_state_display() if run.state == State.WAITING else text
        if sys.stderr.isatty():
            bar = "█" * (BAR_WIDTH * run.checked // max(run.total, 1))
            print(f"\r{bar:░<{BAR_WIDTH}} {text:<45}", end="" if run.is_active else "\n", file=sys.stderr, flush=True)
        elif text != self._said and (not run.is_active or time.monotonic() > self._said_at + SECONDS_BETWEEN_LINES):
            say(text)
            self._said, self._said_at = text, time.monotonic()


def as_json(run: Run) -> dict[str, object]:
    failing = report.select(run, report.Filters(show="failing"))[:MOST_IN_JSON]
    return {
        **report.run_data(run),
        "failing": [report.result_data(result) for result in failing],
        "shared_vehicles": [report.clash_data(clash) for clash in report.clashes_of(run)[:MOST_IN_JSON]],
    }


def as_text(run: Run) -> Iterator[object]:
    days = run.days[0] if len(run.days) == 1 else f"{run.days[0]} → {run.days[-1]}"
    title = Message("Run {run}", run=str(run))
    yield f"{title} · {days} · {run.get_state_display()}"
    yield Message(
        "compliant: {compliant}, restricted: {restricted}, refused: {refused}, invalid: {invalid}", **run.counts
    )
    yield Message("newly failing: {new}, cured: {cured}, still failing: {still}", **run.changes)
    yield Message("one failed brake would slow: {count}", count=run.tally.get("fragile", 0))
    for lines in (_causes(run), _failing(run), _clashes(run)):
        if listed := list(lines):
            yield from ("", *listed)


def _causes(run: Run) -> Iterator[str]:
    for each in causes.titled(run.main_causes):
        yield f"{each['trains']:>7} × {each['title']} {each['subject']}".rstrip()


def _failing(run: Run) -> Iterator[object]:
    for result in report.select(run, report.Filters(show="failing"))[:MOST_IN_TEXT]:
        gravest = " ".join(each["message"] for each in result.findings_in(current_language())[:1])
        yield f"{result.number or '?'} · {result.day} · {result.get_verdict_display()} · {gravest}"
    yield from _more(run.checked - run.counts["compliant"])


def _clashes(run: Run) -> Iterator[object]:
    for clash in report.clashes_of(run)[:MOST_IN_TEXT]:
        yield Message(
            "Planned in both {number} and {other} on {day}: {vehicles}",
            number=clash.number,
            other=clash.other_number,
            day=str(clash.day),
            vehicles=[numbers.display(key) for key in clash.vehicle_keys[:3]] + ["…"] * (len(clash.vehicle_keys) > 3),
        )
    yield from _more(run.tally.get("clashes", 0))


def _more(count: int) -> Iterator[Message]:
    if count > MOST_IN_TEXT:
        yield Message("… and {count} more, on the report's page.", count=count - MOST_IN_TEXT)

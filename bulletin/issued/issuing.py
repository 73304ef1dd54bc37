"""Issuing and withdrawing, whichever door the request came by."""

from django.conf import settings
from django.db import transaction
from django.http import HttpRequest
from django.shortcuts import get_object_or_404
from django.utils import timezone

from bulletin import __version__
from bulletin.accounts.models import User, Yard
from bulletin.issued import feed
from bulletin.issued.addresses import new_state_url
from bulletin.issued.content import COUNTING, Content, KeptLeg, KeptTest, KeptTick, Particulars, Stamped, sha256
from bulletin.issued.easings import easings_of
from bulletin.issued.models import Bulletin, InternationalSheet, KeptBook, Printout, Withdrawal
from bulletin.issued.numbering import next_number
from bulletin.issued.pdf import international_pdf, issued_pdf
from bulletin.issued.pdf.briefing import briefing_of
from bulletin.issued.pdf.sheet import Sheet
from bulletin.issued.states import bulletins_of
from bulletin.issued.stops import stops_of
from bulletin.journal.recording import actor_name
from bulletin.trains.brake_tests import Standing, standing
from bulletin.trains.changes import lock, log
from bulletin.trains.display.words import UNDECIDED
from bulletin.trains.disturbances import attest
from bulletin.trains.journeys import Journey, Leg, ends, judge, leg_of
from bulletin.trains.life import require_live
from bulletin.trains.models import BrakeTest
from bulletin.trains.ticking import as_kept, counting_on
from bulletin.trains.voiding import void_those_ahead
from bulletin.web.conflicts import ConflictError, StaleError
from regles.engine.failures import single_failures
from regles.engine.train_data import with_train_data
from regles.library import as_content
from vehicles.i18n import LANGUAGES, Message
from vehicles.reading.fields import Sentence, Strict
from vehicles.reading.validation import validate

_CHANGED = Message("The train, a vehicle, a section or the rules changed meanwhile, so nothing was issued. Look again.")


class WithdrawalRecord(Strict):
    reason: Sentence


@transaction.atomic
def issue(
    user: User | None,
    train_id: int,
    leg_number: int = 1,
    *,
    settings_confirmed: bool,
    revision: int | None = None,
    seen: str | None = None,
    request: HttpRequest | None = None,
) -> Bulletin:
    """The leg's valid bulletin: the one that it has, or else a new one that supersedes the last.

    `revision` and `seen` are the train's revision and the leg's fingerprint that the user had on screen.
    """
    journey = judge(lock(user, train_id, revision))
    leg = leg_of(journey, leg_number)
    if seen not in (None, leg.fingerprint):
        raise StaleError(_CHANGED)
    require_live(journey.stored)
    last = next((each for each in bulletins_of([journey])[train_id] if each.bulletin.leg_start == leg.start), None)
    if last and last.state == "valid":
        _require_confirmed(settings_confirmed)
        return last.bulletin
    if leg.start == 0 and not journey.stored.departed_at:
        void_those_ahead(journey.stored, from_section=len(leg.train.sections))
    test = standing(journey, leg)
    _require_ready(leg, test)
    _require_confirmed(settings_confirmed)
    superseded = last.bulletin if last else None
    bulletin = _seal(user, journey, leg, particulars(journey, leg, test), superseded, new_state_url(request))
    # The lock holds the train, but not the register, the lines or the rules. A change after this outdates it.
    again = judge(journey.stored).leg_from(leg.start)
    if again is None or again.fingerprint != leg.fingerprint:
        raise StaleError(_CHANGED)
    attest(journey)
    if journey.borders and journey.stored.departed_at:
        journey.stored.is_set_for_a_border = True
        journey.stored.save(update_fields=["is_set_for_a_border"])
    log(user, journey.stored, Message("bulletin {reference} issued", reference=bulletin.reference))
    if last and last.state != "withdrawn":
        feed.announce([(last.bulletin, "superseded"), (bulletin, "issued")])
    else:
        feed.announce([(bulletin, "issued")])
    return bulletin


@transaction.atomic
def withdraw(user: User | None, bulletin_id: int, reason: str) -> Bulletin:
    """Asking twice for the same reason withdraws once."""
    bulletin = get_object_or_404(Bulletin, pk=bulletin_id)
    train = lock(user, bulletin.train_id)
    reason = validate(WithdrawalRecord, {"reason": reason}).reason.strip()
    if hasattr(bulletin, "withdrawal"):
        if bulletin.withdrawal.reason == reason:
            return bulletin
        raise ConflictError(Message("{actor} has already withdrawn this bulletin.", actor=bulletin.withdrawal.by))
    if hasattr(bulletin, "successor"):
        raise ConflictError(Message("This bulletin is already superseded by {other}.", other=str(bulletin.successor)))
    Withdrawal.objects.create(bulletin=bulletin, reason=reason, by=actor_name(user))
    log(user, train, Message("bulletin {reference} withdrawn: {reason}", reference=bulletin.reference, reason=reason))
    feed.announce([(bulletin, "withdrawn")])
    return bulletin


def particulars(journey: Journey, leg: Leg, test: Standing) -> Particulars:
    """A test that no longer holds is left out."""
    train, last = journey.stored, test.last if test.is_valid else None
    return Particulars(
        yard_code=train.yard.code,
        yard_name=train.yard.name,
        departure=timezone.localtime(train.departure),
        leg=KeptLeg(number=leg.number, count=len(journey.legs), start=leg.start, name=leg.name),
        brake_test=_kept_test(last, journey) if last else None,
        easings=easings_of(leg),
        stops=stops_of(journey, leg),
        undertaking=settings.UNDERTAKING,
        handle_ticks=[KeptTick(**tick) for tick in as_kept(leg, sorted(counting_on(leg)["handles"].items()))],
    )


def _kept_test(test: BrakeTest, journey: Journey) -> KeptTest:
    """A test is made in the yard, or where a later leg starts."""
    places = {start: ends(section)[0] for start, section in enumerate(journey.sections)} | {0: journey.stored.yard.name}
    place = places.get(test.leg_start, "")
    facts = {name: getattr(test, name) for name in KeptTest.model_fields if name != "place"}
    times = {"at": timezone.localtime(test.at), "began_at": test.began_at and timezone.localtime(test.began_at)}
    return KeptTest.model_validate(facts | times | {"place": place})


def _require_ready(leg: Leg, test: Standing) -> None:
    if leg.stored.undecided_changes:
        raise ConflictError(UNDECIDED)
    if leg.retired:
        raise ConflictError(leg.retired[0].message)
    if leg.assessment.verdict == "refused":
        causes = [finding.title for finding in leg.assessment.findings if finding.severity == "error"]
        raise ConflictError(Message("A refused train gets no bulletin: {causes}.", causes=list(dict.fromkeys(causes))))
    if not test.is_valid:
        due = Message("{test}. {reason}", test=test.due.label, reason=test.due.reason) if test.due else ""
        raise ConflictError(Message("Record the brake test first: {due}", due=due))


def _require_confirmed(settings_confirmed: bool) -> None:
    if not settings_confirmed:
        raise ConflictError(Message("Confirm that every handle, lever and cock is set as in the setting list."))


def _seal(
    user: User | None, journey: Journey, leg: Leg, known: Particulars, superseded: Bulletin | None, state_url: str
) -> Bulletin:
    failures = single_failures(leg.assessment)
    briefings = {language: briefing_of(Sheet(leg.assessment, language, known), failures) for language in LANGUAGES}
    # The yard's row is held until the commit, so a number is either used or given back: never a gap.
    yard = Yard.objects.select_for_update(no_key=True).get(pk=leg.stored.yard_id)
    previous = yard.bulletins.order_by("-number").values_list("number", "sha256").first()
    number = next_number(yard, previous[0] if previous else None)
    stamped = Stamped(
        **dict(known),
        number=number,
        reference=f"{yard.code}-{number:06}",
        issued_at=timezone.localtime(),
        issued_by=actor_name(user),
        supersedes=superseded.reference if superseded else None,
        state_url=state_url,
    )
    pdfs = {language: issued_pdf(leg.assessment, language, stamped, briefings[language]) for language in LANGUAGES}
    sheet = international_pdf(leg.assessment, stamped, briefings)
    book = as_content(leg.train.book)
    this_and_next = [each for each in journey.legs if each.number in (leg.number, leg.number + 1)]
    content = Content(
        **dict(stamped),
        format=1,
        engine_version=__version__,
        counting=COUNTING,
        fingerprint=leg.fingerprint,
        handles=[each.handles for each in this_and_next if each.handles],
        train=leg.train.as_document(),
        results={language: with_train_data(leg.assessment, language) for language in LANGUAGES},
        briefings=briefings,
        book_sha256=sha256(book),
        pdf_sha256={language: sha256(pdf) for language, pdf in pdfs.items()},
        sheet_sha256=sha256(sheet),
        previous_sha256=previous[1] if previous else None,
    )
    KeptBook.objects.defer("content").get_or_create(sha256=content.book_sha256, defaults={"content": book})
    text = content.model_dump_json()
    bulletin = Bulletin.objects.create(
        yard=yard,
        train=leg.stored,
        supersedes=superseded,
        content=text,
        sha256=sha256(text),
        **Bulletin.columns_of(content),
    )
    Printout.objects.bulk_create(Printout(bulletin=bulletin, language=key, pdf=pdf) for key, pdf in pdfs.items())
    InternationalSheet.objects.create(bulletin=bulletin, pdf=sheet)
    return bulletin

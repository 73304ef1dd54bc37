"""Bulletins as REST takes and gives them."""

import datetime
from typing import Annotated, Any, Literal

from django.urls import reverse
from django.utils import timezone
from pydantic import BaseModel, Field, StringConstraints

from bulletin.api.lists import Paging
from bulletin.api.results import Result
from bulletin.issued import differences
from bulletin.issued.content import KeptEasing, KeptLeg, KeptTest, KeptTick
from bulletin.issued.feed import Kind
from bulletin.issued.models import Bulletin, Event
from bulletin.issued.pdf import Layout
from bulletin.issued.states import WATCHED_HOURS, State, Stated, stated
from regles.engine.document import MOST_SECTIONS, Date, TrainDocument
from vehicles.i18n import current_language
from vehicles.reading.fields import Identifier, Strict, Whole

LegNumber = Annotated[int, Whole(1, MOST_SECTIONS)]


class IssueRequest(Strict):
    settings_confirmed: bool = Field(description="Every handle, lever and cock is set as in the setting list.")
    leg: LegNumber = 1
    seen: Annotated[str, StringConstraints(pattern=r"^[0-9a-f]{64}$")] | None = Field(
        default=None, description="The leg's fingerprint, as last read. If that is no longer current: 412."
    )


class BulletinQuery(Paging):
    yard: Identifier | None = Field(default=None, description="A yard's code.")
    train: Annotated[int, Whole(1, 2**53)] | None = Field(default=None, description="A train's id.")
    train_number: Identifier | None = None
    date: Date | None = Field(default=None, description="The day of departure.")
    reference: Identifier | None = None
    state: State | None = Field(
        default=None,
        description="With no train, date or reference, `valid` and `outdated` are looked for among trains "
        f"that are yet to leave, or that left in the last {WATCHED_HOURS} hours.",
    )


class PdfQuery(Strict):
    language: Literal["fr", "en"] | None = Field(default=None, description="By default, that of Accept-Language.")
    layout: Layout = Field(default="bulletin", description="The international brake sheet is in both languages.")


class DraftQuery(PdfQuery):
    leg: LegNumber = 1


class FeedQuery(Strict):
    cursor: Annotated[int, Whole(0, 2**53)] = Field(default=0, description="That of the last answer; 0 at first.")
    limit: Annotated[int, Whole(1, 500)] = Field(default=100, description="The most events in an answer.")


class BulletinWithdrawal(BaseModel):
    reason: str
    at: datetime.datetime
    by: str


class BulletinAcceptance(BaseModel):
    by: str
    at: datetime.datetime


class BulletinSummary(BaseModel):
    id: int
    reference: str
    state: State = Field(description="A train may leave only with a `valid` bulletin.")
    reason: Literal["ended"] | None = Field(description="With `outdated`: its train's journey is over. No alarm.")
    train: int = Field(description="The train's id.")
    train_number: str
    date: datetime.date
    departure: datetime.datetime
    leg_name: str
    verdict: Literal["compliant", "restricted"]
    speed_kmh: int
    issued_at: datetime.datetime
    issued_by: str
    supersedes: int | None
    superseded_by: int | None
    withdrawal: BulletinWithdrawal | None
    sha256: str
    url: str = Field(description="A path on this site, as is `pdf_url`.")
    pdf_url: str


class BulletinDifference(BaseModel):
    subject: str = Field(description="The train, a vehicle or a section.")
    what: str
    before: str
    after: str


class BulletinOutdating(BaseModel):
    reason: str = Field(description="The word `ended`, in any language, or else a sentence.")
    differences: list[BulletinDifference]


class WholeBulletin(BulletinSummary):
    yard: str
    number: int = Field(description="From 1 in each yard, with no gap but after a restore.")
    leg: KeptLeg
    easings: list[KeptEasing] = Field(description="Braked weights raised and defects cleared shortly before it.")
    brake_test: KeptTest
    handle_ticks: list[KeptTick] = Field(description="The vehicles whose handles were confirmed one by one.")
    document: TrainDocument = Field(description="What was judged, with every section and marking spelled out.")
    result: Result
    engine_version: str
    pdf_sha256: dict[str, str] = Field(description="By language.")
    sheet_sha256: str | None = Field(description="Of its international brake sheet. An older bulletin has none.")
    acceptances: list[BulletinAcceptance] = Field(description="By drivers, oldest first.")
    state_url: str = Field(description="What the QR code opens.")
    differences: list[BulletinDifference] = Field(description="From the bulletin that it supersedes.")
    outdated: BulletinOutdating | None


class BulletinEvent(BaseModel):
    position: int = Field(description="From 1, with no gap but after a restore.")
    kind: Kind = Field(description="`reinstated`: the change that outdated it was undone.")
    reason: Literal["ended"] | None = Field(description="With `outdated`: its train's journey is over. No alarm.")
    at: datetime.datetime
    bulletin: int
    reference: str
    train: int
    train_number: str
    date: datetime.date


class BulletinFeed(BaseModel):
    events: list[BulletinEvent]
    cursor: int = Field(description="For the next call.")
    has_more: bool


def summary(stated: Stated) -> dict[str, Any]:
    bulletin = stated.bulletin
    withdrawal, successor = getattr(bulletin, "withdrawal", None), getattr(bulletin, "successor", None)
    return {
        "id": bulletin.pk,
        **_names(bulletin),
        "state": stated.state,
        "reason": stated.reason,
        **{name: getattr(bulletin, name) for name in ("leg_name", "verdict", "speed_kmh", "issued_by", "sha256")},
        "departure": timezone.localtime(bulletin.departure),
        "issued_at": timezone.localtime(bulletin.issued_at),
        "supersedes": bulletin.supersedes_id,
        "superseded_by": successor and successor.pk,
        "withdrawal": withdrawal
        and {"reason": withdrawal.reason, "at": timezone.localtime(withdrawal.at), "by": withdrawal.by},
        "url": reverse("api:bulletin", args=[bulletin.pk]),
        "pdf_url": reverse("api:bulletin-pdf", args=[bulletin.pk]),
    }


def whole(bulletin: Bulletin) -> dict[str, Any]:
    kept, now = bulletin.kept, stated(bulletin)
    outdated: dict[str, Any] | None = None
    if now.has_ended:
        outdated = {"reason": "ended", "differences": []}
    elif now.state == "outdated":
        reason, changes = differences.why_outdated(bulletin)
        outdated = {"reason": str(reason), "differences": [each._asdict() for each in changes]}
    return {
        **summary(now),
        **kept.model_dump(
            include={
                "number",
                "leg",
                "brake_test",
                "handle_ticks",
                "easings",
                "engine_version",
                "pdf_sha256",
                "state_url",
            }
        ),
        "yard": kept.yard_code,
        "sheet_sha256": kept.sheet_sha256,
        "acceptances": [{"by": each.by, "at": timezone.localtime(each.at)} for each in bulletin.acceptances.all()],
        "document": kept.train,
        "result": kept.results[current_language()],
        "differences": [each._asdict() for each in differences.from_superseded(bulletin)],
        "outdated": outdated,
    }


def event(row: Event) -> dict[str, Any]:
    what = {"position": row.position, "kind": row.kind, "reason": row.reason or None, "at": timezone.localtime(row.at)}
    return {**what, "bulletin": row.bulletin_id, **_names(row.bulletin)}


def _names(bulletin: Bulletin) -> dict[str, Any]:
    return {
        "reference": bulletin.reference,
        "train": bulletin.train_id,
        "train_number": bulletin.train_number,
        "date": bulletin.date,
    }

"""The TAF TSI message of an issued bulletin."""

from django.utils import timezone

from bulletin.formats.taf import codes
from bulletin.formats.taf.writing import Addressing, Sending, obstacles, write_message
from bulletin.issued.models import Bulletin
from bulletin.issued.states import stated
from bulletin.web.conflicts import ConflictError
from vehicles.i18n import Message

MEDIA_TYPE = "application/xml"


def ends(bulletin: Bulletin) -> tuple[str, str]:
    start, _, end = bulletin.leg_name.partition(" → ")
    return start, end


def sending(bulletin: Bulletin) -> Sending:
    """A creation; a modification if it replaces another bulletin; a deletion once it is withdrawn."""
    state, content = stated(bulletin).reads, bulletin.kept
    if state == "ended":
        raise ConflictError(Message("This bulletin has ended with its train's journey, so it gives no message."))
    # A deletion sent after the next bulletin would cancel that one's composition.
    if state in ("outdated", "superseded") or hasattr(bulletin, "successor"):
        raise ConflictError(Message("This bulletin no longer describes its train. Send the message of the latest one."))
    status, at = codes.MODIFICATION if content.supersedes else codes.CREATION, content.issued_at
    if state == "withdrawn":
        status, at = codes.DELETION, timezone.localtime(bulletin.withdrawal.at)
    found = Sending(
        content.reference,
        bulletin.sha256,
        status,
        at,
        content.departure,
        ends(bulletin),
        content.train,
        content.results["en"],
    )
    if causes := obstacles(found):
        raise ConflictError(causes[0])
    return found


def message_for(bulletin: Bulletin, addressing: Addressing) -> bytes:
    return write_message(sending(bulletin), addressing)


def file_name(bulletin: Bulletin) -> str:
    return f"{bulletin.reference}.xml"

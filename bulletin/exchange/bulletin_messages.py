"""The TAF TSI message of an issued bulletin."""

from django.utils import timezone

from bulletin.formats.taf import codes
from bulletin.formats.taf.writing import Addressing, Sending, SentLeg, obstacles, write_message
from bulletin.issued.models import Bulletin
from bulletin.issued.states import listed, stated, with_states
from bulletin.web.conflicts import ConflictError
from vehicles.i18n import Message

MEDIA_TYPE = "application/xml"


def ends(bulletin: Bulletin) -> tuple[str, str]:
    start, _, end = bulletin.leg_name.partition(" → ")
    return start, end


def sending(bulletin: Bulletin, *, its_leg_alone: bool = False) -> Sending:
    """A message replaces all that was said of its train, so it has a section for each leg with a valid bulletin."""
    state = stated(bulletin).reads
    if state == "ended":
        raise ConflictError(Message("This bulletin has ended with its train's journey, so it gives no message."))
    # A deletion sent after the next bulletin would cancel that one's composition.
    if state in ("outdated", "superseded") or hasattr(bulletin, "successor"):
        raise ConflictError(Message("This bulletin no longer describes its train. Send the message of the latest one."))
    others = _others_for_the_same_manager(bulletin)
    if its_leg_alone:
        others = [each for each in others if each.leg_start == bulletin.leg_start]
    valid = [each.bulletin for each in with_states(others) if each.state == "valid"]
    follows = ""
    if state == "valid":
        status = codes.MODIFICATION if _finds_a_composition(bulletin, others, valid) else codes.CREATION
        sent = [bulletin, *valid]
    elif valid:
        status, sent, follows = codes.MODIFICATION, valid, bulletin.sha256
    else:
        status, sent = codes.DELETION, [bulletin]
    withdrawals = [each.withdrawal.at for each in (bulletin, *others) if hasattr(each, "withdrawal")]
    at = max([*(each.kept.issued_at for each in sent), *map(timezone.localtime, withdrawals)])
    found = Sending(bulletin.reference, status, at, bulletin.kept.departure, _legs(sent), follows)
    if causes := obstacles(found):
        raise ConflictError(causes[0])
    return found


def _others_for_the_same_manager(bulletin: Bulletin) -> list[Bulletin]:
    """Its train's other bulletins. A leg under another rule book is on another infrastructure manager's network."""
    others = listed().defer(None).filter(train=bulletin.train_id).exclude(pk=bulletin.pk)
    book = bulletin.kept.train["rulebook"]
    return [each for each in others if each.leg_start == bulletin.leg_start or each.kept.train["rulebook"] == book]


def _finds_a_composition(bulletin: Bulletin, others: list[Bulletin], valid: list[Bulletin]) -> bool:
    """Whether the message before this bulletin's left one to modify: there was one, and it was no deletion."""
    earlier = [each for each in others if each.pk < bulletin.pk]
    if not earlier:
        return False
    last_issue = max(each.issued_at for each in earlier)
    withdrawals = [each.withdrawal.at for each in earlier if hasattr(each, "withdrawal")]
    follows_a_withdrawal = any(last_issue <= at <= bulletin.issued_at for at in withdrawals)
    return not follows_a_withdrawal or any(each in valid for each in earlier)


def _legs(bulletins: list[Bulletin]) -> list[SentLeg]:
    legs, previous = [], None
    for each in sorted(bulletins, key=lambda each: each.leg_start):
        continues = previous == each.kept.leg.number - 1
        legs.append(SentLeg(each.sha256, ends(each), continues, each.kept.train, each.kept.results["en"]))
        previous = each.kept.leg.number
    return legs


def message_for(bulletin: Bulletin, addressing: Addressing) -> bytes:
    """A call with no `via`, as programs of release 1.0.0 make it, has given the codes of the bulletin's own leg."""
    whole = sending(bulletin)
    lacks_places = len(whole.legs) > 1 and not addressing.via
    return write_message(sending(bulletin, its_leg_alone=True) if lacks_places else whole, addressing)


def file_name(bulletin: Bulletin) -> str:
    return f"{bulletin.reference}.xml"

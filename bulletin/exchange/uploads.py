"""Keeping a file between its preview and its confirmation."""

from uuid import UUID

from django.db import transaction
from django.db.models import Q
from django.utils import timezone

from bulletin.accounts.models import User
from bulletin.exchange.models import KEPT_FOR, Upload


@transaction.atomic
def keep(user: User, kind: str, name: str, content: bytes) -> Upload:
    Upload.objects.filter(Q(user=user, kind=kind) | Q(at__lt=timezone.now() - KEPT_FOR)).delete()
    return Upload.objects.create(user=user, kind=kind, name=name, content=content)


def kept(user: User, kind: str, upload_id: UUID) -> Upload | None:
    return Upload.objects.filter(pk=upload_id, user=user, kind=kind, at__gte=timezone.now() - KEPT_FOR).first()

"""Secrets and signatures, as Standard Webhooks defines them."""

import base64
import datetime
import secrets

from django.utils import timezone
from standardwebhooks.webhooks import Webhook

from bulletin.webhooks.models import Delivery, Receiver

FORMER_SECRET_LASTS = datetime.timedelta(hours=24)


def new_secret() -> str:
    return f"whsec_{base64.b64encode(secrets.token_bytes(32)).decode()}"


def signed_headers(receiver: Receiver, delivery: Delivery) -> dict[str, str]:
    """For one attempt: a receiver refuses a signature that is some minutes old."""
    now, in_use = timezone.now(), [receiver.secret]
    if receiver.former_secret and now < receiver.secret_made_at + FORMER_SECRET_LASTS:
        in_use.append(receiver.former_secret)
    return {
        "webhook-id": delivery.message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": " ".join(Webhook(each).sign(delivery.message_id, now, delivery.body) for each in in_use),
    }

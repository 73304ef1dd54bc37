"""The address that a bulletin's QR code is sealed with."""

import logging
import secrets
from urllib.parse import urlsplit

from django.conf import settings
from django.http import HttpRequest
from django.urls import reverse

CODE_BYTES = 16

_log = logging.getLogger(__name__)


def new_state_url(request: HttpRequest | None) -> str:
    """With no public address, the one at which the site has just answered is the only one known to work."""
    path = reverse("issued:state", args=[secrets.token_urlsafe(CODE_BYTES)])
    if settings.PUBLIC_URL or request is None:
        return f"{settings.SITE_URL}{path}"
    _log.warning("BULLETIN_PUBLIC_URL is not set, so this bulletin's QR code points to %s.", request.get_host())
    return request.build_absolute_uri(path)


def is_loopback(url: str) -> bool:
    return urlsplit(url).hostname in ("localhost", "127.0.0.1", "::1")

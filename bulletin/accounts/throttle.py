"""What django-axes asks of the site: who tries to sign in and from where, and what to show when it is held back."""

from ipaddress import IPv6Address
from typing import Any

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils.crypto import salted_hmac

from bulletin.accounts.addresses import caller_address
from bulletin.accounts.sign_ins import known_username, refusal_page


def client_address(request: HttpRequest) -> str | None:
    address = caller_address(request)
    if isinstance(address, IPv6Address):
        # One IPv6 client has a whole /64 to choose from.
        address = address.ipv4_mapped or IPv6Address(int(address) >> 64 << 64)
    return str(address) if address else None


def client_name(request: HttpRequest, credentials: dict[str, Any] | None) -> str:
    """What failures are counted under. A name that is nobody's may be a password, so only its hash is stored."""
    typed = str((credentials or request.POST).get("username", ""))
    return known_username(typed) or salted_hmac(__name__, typed, algorithm="sha256").hexdigest()


def locked_out(request: HttpRequest, response: HttpResponse | None = None, credentials: Any = None) -> HttpResponse:
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    page = refusal_page(request, 429, next=request.POST.get("next", ""), minutes_locked=seconds // 60)
    page["Retry-After"] = seconds
    return page

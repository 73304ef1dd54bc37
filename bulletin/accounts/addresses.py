"""Where a request comes from."""

from ipaddress import IPv4Address, IPv6Address, ip_address

from django.conf import settings
from django.http import HttpRequest
from ipware import get_client_ip


def caller_address(request: HttpRequest) -> IPv4Address | IPv6Address | None:
    """Each of our proxies appends the address that it saw. What stands further left is the client's own claim."""
    hops = [*request.headers.get("X-Forwarded-For", "").split(","), request.META.get("REMOTE_ADDR", "")]
    believed = hops[-settings.PROXIES - 1 :][0]
    # Some proxies put a port after an IPv6 address with no brackets.
    return _read(believed) or _read(believed.rpartition(":")[0]) or _read(hops[-1])


def _read(hop: str) -> IPv4Address | IPv6Address | None:
    # ipware is shown this hop alone, so that nothing that the client wrote can sway its choice.
    alone = HttpRequest()
    alone.META["REMOTE_ADDR"] = hop.strip()
    text, _ = get_client_ip(alone)
    return ip_address(text.partition("%")[0]) if text else None

"""Which addresses a webhook may go to. Private ones are allowed: that is where an operations system lives."""

import re
import socket
from ipaddress import IPv4Address, IPv6Address, ip_address, ip_network
from urllib.parse import urlsplit

from vehicles.i18n import Message
from vehicles.reading.faults import refusal

LONGEST = 1000

# Where clouds tell a machine its own keys, beside the link-local addresses that most of them use.
_METADATA_ADDRESSES = {
    ip_address(each) for each in ("100.100.100.200", "168.63.129.16", "192.0.0.192", "fd00:ec2::254", "fd20:ce::254")
}
_METADATA_NAMES = {"metadata", "metadata.goog", "metadata.google.internal", "instance-data"}
_NAT64 = ip_network("64:ff9b::/96")
_HOST_NAME = re.compile(r"([\w-]{1,63}\.)*[\w-]{1,63}\.?")


def check(address: str) -> None:
    """It looks no name up, so each attempt checks where the name leads. No refusal quotes the address."""
    if not re.fullmatch(r"[!-~]+", address):
        raise refusal(Message("An address has no space and no accent. Encode them, as in %20."), "address")
    malformed = refusal(Message("Give a whole address, starting with https:// or http://."), "address")
    try:
        parts = urlsplit(address)
        host, port = parts.hostname or "", parts.port
    except ValueError:
        raise malformed from None
    number = _as_number(host)
    if parts.scheme not in ("http", "https") or port == 0 or not (number or _HOST_NAME.fullmatch(host)):
        raise malformed
    if "@" in parts.netloc:
        raise refusal(Message("Leave the username and password out: the signature proves who is calling."), "address")
    if "#" in address:
        raise refusal(Message("What follows # would not be sent. Remove it, or write %23."), "address")
    if host.rstrip(".") in _METADATA_NAMES or (number and is_forbidden(number)):
        raise refusal(Message("A link-local, multicast or cloud metadata address is not allowed."), "address")


def is_forbidden(number: IPv4Address | IPv6Address) -> bool:
    if isinstance(number, IPv6Address):
        # Without its zone, which would make it differ from the same address in the list.
        number = IPv6Address(number.packed)
        translated = IPv4Address(number.packed[-4:]) if number in _NAT64 else None
        number = number.ipv4_mapped or number.sixtofour or translated or number
    return number.is_link_local or number.is_multicast or number.is_unspecified or number in _METADATA_ADDRESSES


def without_query(address: str) -> str:
    """For an administrator's eyes. Some receivers want a key in the query."""
    start, _, query = address.partition("?")
    return f"{start}?…" if query else start


def origin(address: str) -> str:
    """For the journal, which keeps it for good. Some receivers want a key in the path."""
    parts = urlsplit(address)
    return f"{parts.scheme}://{parts.netloc}"


def _as_number(host: str) -> IPv4Address | IPv6Address | None:
    try:
        # As the resolver does, `inet_aton` reads an address that is written as one number, or in octal or hexadecimal.
        return IPv6Address(host) if ":" in host else IPv4Address(socket.inet_aton(host))
    except (ValueError, OSError):
        return None

"""A message as it travels: inside a SOAP envelope, as an element or as escaped text."""

from bulletin.formats.taf import codes
from bulletin.formats.taf.elements import Node, parse
from vehicles.i18n import Message
from vehicles.reading.faults import Fault

_WRAPPERS = ("Envelope", "UICMessage")


def unwrapped(root: Node, faults: list[Fault]) -> Node:
    """The message in an envelope; anything else as it is."""
    if root.name not in _WRAPPERS:
        return root
    for flag in (*root.descendants("compressed"), *root.descendants("encrypted")):
        if flag.text() in ("true", "1"):
            flag.refuse(Message("A compressed or encrypted message is not read. Send it plain."))
    if root.descendants(codes.ROOT):
        return root.anywhere(codes.ROOT)
    for carrier in root.descendants("message"):
        if inner := carrier.children():
            return inner[0]
        if carrier.content().startswith("<"):
            return Node(parse(carrier.content()), faults)
    return root

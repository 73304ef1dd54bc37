"""The TAF TSI TrainCompositionMessage. No Django.

if is_xml(content):
    message = read_message(content, vehicles.register.look_up)
    composition = message.compositions[0]  # One for each journey section.
    composition.vehicles  # The data of a `VehicleEntry` for each, from head to tail.
    composition.remarks  # What the user must be shown.
"""

from bulletin.formats.taf.compositions import Composition, TrainMessage, read_message
from bulletin.formats.taf.elements import LIMITS, is_xml

__all__ = ["LIMITS", "Composition", "TrainMessage", "is_xml", "read_message"]

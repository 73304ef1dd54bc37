"""What a train must satisfy."""

from vehicles.i18n import add_catalogue

add_catalogue(__file__)

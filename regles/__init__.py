"""What a train must satisfy."""

from regles.former_names.importing import serve_former_names
from vehicles.i18n import add_catalogue

add_catalogue(__file__)
serve_former_names()

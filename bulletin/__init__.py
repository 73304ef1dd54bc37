"""The site, and the work done with trains."""

from regles.former_names.importing import serve_former_names
from vehicles.i18n import add_catalogue

__version__ = "1.1.0"

add_catalogue(__file__)
serve_former_names()

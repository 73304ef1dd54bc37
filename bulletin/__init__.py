"""The site, and the work done with trains."""

from vehicles.i18n import add_catalogue

__version__ = "1.0.0"

add_catalogue(__file__)

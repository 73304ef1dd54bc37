"""What is painted on a vehicle, and the wording and reading that every layer above shares."""

from vehicles.i18n import add_catalogue

add_catalogue(__file__)

"""Changing plans on the site: by hand, by a remedy, or by replacing a vehicle in all of them."""

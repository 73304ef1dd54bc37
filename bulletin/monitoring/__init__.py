"""What the site notes about its own running: the requests that it has served, and the nights that went wrong."""

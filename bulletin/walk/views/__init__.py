"""`app` serves the site itself to a device; `data` serves its trains, and takes its changes."""

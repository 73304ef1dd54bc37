"""With `--config python:bulletin.site.gunicorn_logs`, gunicorn writes its own lines in the site's format."""

from bulletin.site import environment
from bulletin.web import logs

logconfig_dict = {
    "formatters": {"lines": {"()": logs.FORMATTERS[environment.log_format()]}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "lines"}},
    # The site logs requests itself, with their id.
    "loggers": {"gunicorn.error": {"level": "INFO", "propagate": True}, "gunicorn.access": {"level": "WARNING"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
}

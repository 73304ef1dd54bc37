import logging

from django.apps import AppConfig
from django.urls import register_converter
from django.utils import translation

from bulletin.web.addresses import CodeConverter
from vehicles import i18n


class BulletinConfig(AppConfig):
    """Brings in the package's own static files and translations."""

    name = "bulletin"

    def ready(self) -> None:
        i18n.follow_language(translation.get_language)
        register_converter(CodeConverter, "code")
        # Python's warnings then take the log's format.
        logging.captureWarnings(True)

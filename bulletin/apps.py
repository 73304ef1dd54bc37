from django.apps import AppConfig
from django.utils import translation

from vehicles import i18n


class BulletinConfig(AppConfig):
    name = "bulletin"

    def ready(self) -> None:
        i18n.follow_language(translation.get_language)

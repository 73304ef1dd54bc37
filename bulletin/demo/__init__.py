"""An invented railway, to try the product on."""

from django.apps import apps

JOURNAL_KIND = "demo"


def is_loaded() -> bool:
    return bool(apps.get_model("journal", "Entry").objects.filter(kind=JOURNAL_KIND).exists())

"""Database constraints that repeat the bounds of the documents, for whatever reaches a table by another way."""

from collections.abc import Iterable

from django.db import models


def within(field: str, low: int, high: int) -> models.CheckConstraint:
    condition = models.Q(**{f"{field}__gte": low, f"{field}__lte": high})
    return models.CheckConstraint(condition=condition, name=f"%(app_label)s_%(class)s_{field}_in_bounds")


def one_of(field: str, choices: Iterable[str]) -> models.CheckConstraint:
    condition = models.Q(**{f"{field}__in": sorted(choices)})
    return models.CheckConstraint(condition=condition, name=f"%(app_label)s_%(class)s_{field}_known")


def filled(field: str) -> models.CheckConstraint:
    return models.CheckConstraint(condition=~models.Q(**{field: ""}), name=f"%(app_label)s_%(class)s_{field}_filled")

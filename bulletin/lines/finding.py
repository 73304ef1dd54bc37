"""Searching networks, sections and routes, for pages and REST alike."""

from django.db.models import Q, QuerySet
from django.shortcuts import get_object_or_404

from regles import network
from regles.models import LineSection, RailNetwork, Route, RouteStep


def networks(text: str) -> QuerySet[RailNetwork]:
    return RailNetwork.objects.filter(Q(code__icontains=text) | Q(name__icontains=text)).order_by("name", "code")


def section(code: str) -> LineSection:
    """By the code of either direction."""
    return get_object_or_404(network.sections_named([code]))


def sections(text: str) -> QuerySet[LineSection]:
    by_code = Q(code__icontains=text) | Q(reverse_code__icontains=text)
    return LineSection.objects.filter(by_code | Q(start__icontains=text) | Q(end__icontains=text))


def routes(text: str) -> QuerySet[Route]:
    """By code or name, or by any section or point on the way."""
    if not text:
        return Route.objects.order_by("name", "code")
    passing = RouteStep.objects.filter(section__in=sections(text)).values("route")
    return routes("").filter(Q(code__icontains=text) | Q(name__icontains=text) | Q(pk__in=passing))

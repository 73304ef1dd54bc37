"""Filters and paging."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Annotated, Any, TypeVar

from django.db.models import Model, QuerySet
from pydantic import BaseModel, Field, create_model
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from vehicles.reading.fields import Strict, Whole

Row = TypeVar("Row", bound=Model)


class Paging(Strict):
    """The query of a list. A subclass adds its filters, each None by default."""

    limit: Annotated[int, Whole(1, 500)] = Field(default=100, description="The most results on a page.")
    offset: Annotated[int, Whole(0, 10**9)] = Field(default=0, description="How many results to pass over.")


@cache
def page_of(item: type[BaseModel]) -> type[BaseModel]:
    """The schema of what `paged` answers."""
    results: Any = list.__class_getitem__(item)
    return create_model(
        f"{item.__name__}Page",
        count=(int, Field(description="On all pages together.")),
        next=(str | None, Field(description="The address of the next page.")),
        results=(results, ...),
    )


def narrowed(rows: QuerySet[Row], query: BaseModel, **lookups: str) -> QuerySet[Row]:
    """`narrowed(trains, query, yard="yard__code")` filters by `query.yard`, if that was given."""
    given = {lookup: getattr(query, name) for name, lookup in lookups.items()}
    return rows.filter(**{lookup: value for lookup, value in given.items() if value is not None})


def paged(
    request: Request,
    query: Paging,
    rows: QuerySet[Any] | Sequence[Any],
    show: Callable[[Any], object],
    prepare: Callable[[list[Any]], Sequence[Any]] = list,
) -> Response:
    """One page of ordered rows, each through `show`. `prepare` may first work on the page's rows all at once."""
    count = rows.count() if isinstance(rows, QuerySet) else len(rows)
    end = query.offset + query.limit
    following = replace_query_param(request.build_absolute_uri(), "offset", end) if end < count else None
    results = [show(row) for row in prepare(list(rows[query.offset : end]))]
    return Response({"count": count, "next": following, "results": results})

"""The log by REST."""

import datetime
from typing import Any

from django.urls import path
from pydantic import BaseModel, Field
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.api.endpoints import Call, endpoint
from bulletin.api.lists import Paging, narrowed, page_of, paged
from bulletin.journal.models import Entry
from bulletin.journal.recording import visible_to
from vehicles.reading.fields import Identifier, Name


class LogQuery(Paging):
    kind: Identifier | None = Field(default=None, description="Such as `train`.")
    key: Name | None = Field(default=None, description="With `kind`, one thing's history: for a train, its id.")


class LogEntry(BaseModel):
    at: datetime.datetime
    actor: str
    kind: str
    key: str
    text: str
    changes: dict[str, Any] = Field(description="For each field that changed, its value before and after.")


def as_data(entry: Entry) -> dict[str, object]:
    return {name: str(entry) if name == "text" else getattr(entry, name) for name in LogEntry.model_fields}


class Log(APIView):
    @endpoint(query=LogQuery, returns=page_of(LogEntry))
    def get(self, request: Call, query: LogQuery) -> Response:
        """List who did what, newest first."""
        return paged(request, query, narrowed(visible_to(request.user), query, kind="kind", key="key"), as_data)


urlpatterns = [path("log/", Log.as_view(), name="log")]

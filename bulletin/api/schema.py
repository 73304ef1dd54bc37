"""How drf-spectacular writes our OpenAPI schema."""

import re
from collections.abc import Iterator
from typing import Any

from drf_spectacular import openapi
from drf_spectacular.extensions import OpenApiAuthenticationExtension
from pydantic.json_schema import GenerateJsonSchema, models_json_schema

DESCRIPTION = """Send `Authorization: Bearer TOKEN`. Names end in their unit, and numbers are exact.
Texts follow `Accept-Language`: French by default, or English. Every error is RFC 9457 problem details."""

# The reference has a chapter for each app, in this order.
CHAPTERS = {
    "api": ("Checks", "Judge a train without storing it."),
    "trains": ("Trains", "Compose a train, mend it, test its brakes, and follow it on the line."),
    "issued": ("Bulletins", "Issue, read and withdraw bulletins, and follow their changes."),
    "register": ("Register", "Vehicles, their types and their defects."),
    "lines": ("Lines", "Sections, routes, profiles and temporary speed limits."),
    "books": ("Rule books", "Versions, drafts and their tables."),
    "timetables": ("Timetable", "Planned trains, and the runs that check them."),
    "exchange": ("Files", "Spreadsheets and TAF TSI messages, in and out."),
    "bench": ("Calculations", "Braked weights, stopping distances and approved ratings."),
    "accounts": ("Access", "The caller's token, and yards."),
    "journal": ("Log", "Who did what."),
}


class Operation(openapi.AutoSchema):
    def get_description(self) -> str:  # type: ignore[override]
        """The first line of a docstring is already the summary."""
        return ""

    def get_tags(self) -> list[str]:
        part = self.view.__module__.split(".")[1]
        # Generated clients name their classes after the tags, so every history stays under “Register”.
        return [CHAPTERS["register" if part == "records" else part][0]]

    def get_operation_id(self) -> str:
        """`get_trains` and `get_trains_by_id`."""
        path = self.path.removeprefix("/api/v1/").replace("{", "by_")
        return "_".join([self.method.lower(), *re.findall(r"[a-z0-9]+", path.lower())])


class Bearer(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = "bulletin.api.access.BearerToken"
    name = "token"

    def get_security_definition(self, auto_schema: openapi.AutoSchema) -> dict[str, str]:
        return {"type": "http", "scheme": "bearer", "description": "From `bulletin token create NAME`."}


class _Shapes(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: object) -> bool:
        return False


def finish(result: dict[str, Any], **unused: object) -> dict[str, Any]:
    """Write out the models that `endpoint` refers to. Together, so that two of one name are told apart."""
    places = list(_references(result["paths"]))
    models = dict.fromkeys(place["$ref"] for place in places)
    names, shapes = models_json_schema(
        [(model, "validation") for model in models],
        ref_template="#/components/schemas/{model}",
        schema_generator=_Shapes,
    )
    for holder in places:
        holder.update(names[holder["$ref"], "validation"])
    result["components"].setdefault("schemas", {}).update(shapes["$defs"])
    result["info"]["description"] = DESCRIPTION
    result["tags"] = [{"name": name, "description": about} for name, about in CHAPTERS.values()]
    for path in result["paths"].values():
        for operation in path.values():
            if "requestBody" in operation:
                operation["requestBody"]["required"] = True
    return result


def _references(node: object) -> Iterator[dict[str, Any]]:
    if isinstance(node, dict):
        for key, item in node.items():
            if isinstance(item, dict) and isinstance(item.get("$ref"), type):
                # A copy: the original belongs to the view, and serves again.
                node[key] = dict(item)
                yield node[key]
            else:
                yield from _references(item)

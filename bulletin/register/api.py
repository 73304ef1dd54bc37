"""Types, vehicles and defects by REST."""

import datetime
from typing import Any

from django.db.models import Prefetch, QuerySet
from django.shortcuts import get_object_or_404
from django.urls import path
from pydantic import BaseModel, Field
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.accounts.roles import Ability
from bulletin.api.endpoints import Call, endpoint
from bulletin.api.lists import Paging, narrowed, page_of, paged
from bulletin.records import revisions
from bulletin.records.resources import (
    BULK_BYTES,
    MOST_RECORDS,
    History,
    Resource,
    Searching,
    Trying,
    Upserted,
    upserted,
)
from bulletin.register import changes
from bulletin.register.changes import TYPES, VEHICLES, DefectRecord, TypeRecord, VehicleRecord
from vehicles import numbers, register
from vehicles.markings import DefectKind, Kind, Markings
from vehicles.models import Defect, Vehicle, VehicleType
from vehicles.reading.fields import Identifier, Strict


class TypeList(Strict):
    types: list[TypeRecord] = Field(max_length=MOST_RECORDS)


class VehicleList(Strict):
    vehicles: list[VehicleRecord] = Field(max_length=MOST_RECORDS)


class RegisteredVehicle(BaseModel):
    number: str
    type: str | None
    markings: Markings
    defects: list[DefectKind] = Field(description="Those that are open. They are changed under /defects/.")


class VehicleQuery(Searching):
    type: Identifier | None = None
    kind: Kind | None = None
    defective: bool | None = Field(default=None, description="With an open defect, or with none.")


class NewDefect(DefectRecord):
    vehicle: Identifier = Field(description="Its number.")


class RecordedDefect(BaseModel):
    id: int
    vehicle: str
    kind: DefectKind
    note: str
    recorded_at: datetime.datetime
    recorded_by: str
    cleared_at: datetime.datetime | None
    cleared_by: str


class DefectQuery(Paging):
    vehicle: Identifier | None = None
    kind: DefectKind | None = None
    open: bool | None = None


def _type(stored: VehicleType) -> dict[str, Any]:
    return {"code": stored.code, "name": stored.name or None, "markings": stored.markings.as_data()}


def _with_defects(found: QuerySet[Vehicle]) -> QuerySet[Vehicle]:
    return found.select_related("type").prefetch_related(Prefetch("defects", Defect.objects.filter(cleared_at=None)))


def _vehicle(stored: Vehicle) -> dict[str, Any]:
    return {
        "number": stored.number,
        "type": stored.type.code if stored.type else None,
        "markings": stored.markings.as_data(),
        "defects": [defect.kind for defect in stored.defects.all()],
    }


def _defect(stored: Defect) -> dict[str, Any]:
    details = {name: getattr(stored, name) for name in RecordedDefect.model_fields if name != "vehicle"}
    return {**details, "vehicle": stored.vehicle_number}


_types = Resource(TYPES, lambda code: _type(get_object_or_404(VehicleType, code=code)))
_vehicles = Resource(VEHICLES, lambda key: _vehicle(get_object_or_404(_with_defects(Vehicle.objects.all()), key=key)))


class Types(APIView):
    ability = Ability.RULES

    @endpoint(query=Searching, returns=page_of(TypeRecord))
    def get(self, request: Call, query: Searching) -> Response:
        """List vehicle types."""
        return paged(request, query, register.search_types(query.q or ""), _type)

    @endpoint(body=TypeRecord, returns=TypeRecord, status=201, etag=True, idempotent=True, errors=[409])
    def post(self, request: Call, body: TypeRecord) -> Response:
        """Create a type."""
        return _types.create(body.code, lambda: changes.save_types(request.user, [body]))

    @endpoint(query=Trying, body=TypeList, returns=Upserted, most_bytes=BULK_BYTES, idempotent=True)
    def patch(self, request: Call, query: Trying, body: TypeList) -> Response:
        """Create or replace many types, all or nothing."""
        return upserted("types", lambda: changes.save_types(request.user, body.types, query.dry_run))


class OneType(APIView):
    ability = Ability.RULES

    @endpoint(returns=TypeRecord, etag=True)
    def get(self, request: Call, code: str) -> Response:
        """Read a type."""
        return _types.read(code)

    @endpoint(body=TypeRecord, returns=TypeRecord, status=[200, 201], etag=True, errors=[409])
    def put(self, request: Call, code: str, body: TypeRecord) -> Response:
        """Create or replace a type.

        Its registered vehicles keep their own markings.
        """
        return _types.put(request, code, body.code, lambda: changes.save_types(request.user, [body]))

    @endpoint(returns=None, status=204, etag=True, errors=[409])
    def delete(self, request: Call, code: str) -> Response:
        """Remove a type that no vehicle has."""
        return _types.delete(request, code, lambda: revisions.remove(request.user, TYPES, code))


class Vehicles(APIView):
    ability = Ability.REGISTER

    @endpoint(query=VehicleQuery, returns=page_of(RegisteredVehicle))
    def get(self, request: Call, query: VehicleQuery) -> Response:
        """List vehicles."""
        found = register.search(query.q or "").alias(defective=register.has_open_defect())
        found = narrowed(found, query, type="type__code", kind="kind", defective="defective")
        return paged(request, query, _with_defects(found), _vehicle)

    @endpoint(body=VehicleRecord, returns=RegisteredVehicle, status=201, etag=True, idempotent=True, errors=[409])
    def post(self, request: Call, body: VehicleRecord) -> Response:
        """Register a vehicle."""
        return _vehicles.create(numbers.key(body.number), lambda: changes.save_vehicles(request.user, [body]))

    @endpoint(query=Trying, body=VehicleList, returns=Upserted, most_bytes=BULK_BYTES, idempotent=True)
    def patch(self, request: Call, query: Trying, body: VehicleList) -> Response:
        """Create or replace many vehicles, all or nothing.

        Vehicles that the body doesn't name stay as they are.
        """
        return upserted("vehicles", lambda: changes.save_vehicles(request.user, body.vehicles, query.dry_run))


class OneVehicle(APIView):
    ability = Ability.REGISTER

    @endpoint(returns=RegisteredVehicle, etag=True)
    def get(self, request: Call, number: str) -> Response:
        """Read a vehicle, by its number in any spelling."""
        return _vehicles.read(numbers.key(number))

    @endpoint(body=VehicleRecord, returns=RegisteredVehicle, status=[200, 201], etag=True, errors=[409])
    def put(self, request: Call, number: str, body: VehicleRecord) -> Response:
        """Create or replace a vehicle. Its defects stay."""
        keys = numbers.key(number), numbers.key(body.number)
        return _vehicles.put(request, *keys, lambda: changes.save_vehicles(request.user, [body]))

    @endpoint(returns=None, status=204, etag=True, errors=[409])
    def delete(self, request: Call, number: str) -> Response:
        """Remove a vehicle that has no open defect."""
        key = numbers.key(number)
        return _vehicles.delete(
            request, key, lambda: changes.remove_vehicle(request.user, Vehicle.objects.get(key=key))
        )


class Defects(APIView):
    ability = Ability.REGISTER

    @endpoint(query=DefectQuery, returns=page_of(RecordedDefect))
    def get(self, request: Call, query: DefectQuery) -> Response:
        """List defects, newest first."""
        found = narrowed(Defect.objects.all(), query, kind="kind", open="cleared_at__isnull")
        if query.vehicle:
            found = found.filter(vehicle_id=numbers.key(query.vehicle))
        return paged(request, query, found.order_by("-pk"), _defect)

    @endpoint(body=NewDefect, returns=RecordedDefect, status=201, idempotent=True, errors=[409])
    def post(self, request: Call, body: NewDefect) -> Response:
        """Record a defect.

        It follows its number into every train until it is cleared, whether or not that is registered. One that is
        already open is returned as it is, but a second `half-brake` is the other half: the brake is then isolated.
        """
        return Response(_defect(changes.record_defect(request.user, body.vehicle, body.kind, body.note or "")), 201)


class Clearing(APIView):
    ability = Ability.REGISTER

    @endpoint(returns=RecordedDefect)
    def post(self, request: Call, id: int) -> Response:
        """Clear a defect. Clearing it again changes nothing."""
        defect = get_object_or_404(Defect, pk=id)
        changes.clear_defect(request.user, defect)
        defect.refresh_from_db()
        return Response(_defect(defect))


urlpatterns = [
    path("types/", Types.as_view(), name="types"),
    path("types/<code:code>/history/", History.as_view(kind=TYPES.kind), name="type-history"),
    path("types/<code:code>/", OneType.as_view(), name="type"),
    path("vehicles/", Vehicles.as_view(), name="vehicles"),
    path(
        "vehicles/<code:number>/history/", History.as_view(kind=VEHICLES.kind, key=numbers.key), name="vehicle-history"
    ),
    path("vehicles/<code:number>/", OneVehicle.as_view(), name="vehicle"),
    path("defects/", Defects.as_view(), name="defects"),
    path("defects/<int:id>/clear/", Clearing.as_view(), name="clear-defect"),
]

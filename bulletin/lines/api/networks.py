"""Networks, which say what books may judge on their sections."""

from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework.response import Response
from rest_framework.views import APIView

from bulletin.accounts.roles import Ability
from bulletin.api.endpoints import Call, endpoint
from bulletin.api.lists import page_of, paged
from bulletin.lines import finding
from bulletin.lines.networks import NETWORKS, save_network
from bulletin.lines.records import NetworkRecord
from bulletin.records import revisions
from bulletin.records.resources import Resource, Searching
from regles.models import RailNetwork


def _shown(network: RailNetwork) -> dict[str, Any]:
    return NetworkRecord.of(network).model_dump(mode="json")


_networks = Resource(NETWORKS, lambda code: _shown(get_object_or_404(RailNetwork, code=code)))


class Networks(APIView):
    ability = Ability.RULES

    @endpoint(query=Searching, returns=page_of(NetworkRecord))
    def get(self, request: Call, query: Searching) -> Response:
        """List networks."""
        return paged(request, query, finding.networks(query.q or ""), _shown)

    @endpoint(body=NetworkRecord, returns=NetworkRecord, status=201, etag=True, idempotent=True, errors=[409])
    def post(self, request: Call, body: NetworkRecord) -> Response:
        """Create a network."""
        return _networks.create(body.code, lambda: save_network(request.user, body))


class OneNetwork(APIView):
    ability = Ability.RULES

    @endpoint(returns=NetworkRecord, etag=True)
    def get(self, request: Call, code: str) -> Response:
        """Read a network."""
        return _networks.read(code)

    @endpoint(body=NetworkRecord, returns=NetworkRecord, status=[200, 201], etag=True, errors=[409])
    def put(self, request: Call, code: str, body: NetworkRecord) -> Response:
        """Create or replace a network."""
        return _networks.put(request, code, body.code, lambda: save_network(request.user, body))

    @endpoint(returns=None, status=204, etag=True, errors=[409])
    def delete(self, request: Call, code: str) -> Response:
        """Remove a network that has no section."""
        return _networks.delete(request, code, lambda: revisions.remove(request.user, NETWORKS, code))

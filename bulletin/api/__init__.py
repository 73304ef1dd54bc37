"""What all REST endpoints share, and the check that stores nothing.

An app's `api.py` has `urlpatterns` and views such as these. The docstrings go into the schema.

    class RouteQuery(Paging):
        name: Name | None = None

    class Routes(APIView):
        ability = Ability.RULES  # for writing; reading needs READ

        @endpoint(query=RouteQuery, returns=page_of(RouteRecord))
        def get(self, request: Call, query: RouteQuery) -> Response:
            "List routes."
            return paged(request, query, narrowed(Route.objects.all(), query, name="name__icontains"), as_data)

        @endpoint(body=RouteRecord, returns=RouteRecord, status=201, idempotent=True, etag=True, errors=[409])
        def post(self, request: Call, body: RouteRecord) -> Response:
            "Create a route."
            return tagged(as_data(save_route(request.user, body)), status=201)

    class OneRoute(APIView):
        ability = Ability.RULES

        @endpoint(body=RouteRecord, returns=RouteRecord, etag=True)
        def put(self, request: Call, code: str, body: RouteRecord) -> Response:
            "Replace a route."
            require_match(request, as_data(get_object_or_404(Route.objects.select_for_update(), code=code)))
            return tagged(as_data(save_route(request.user, body)))

`endpoint` and `Call` are in `endpoints`; `Paging`, `page_of`, `paged` and `narrowed` in `lists`; `tagged`,
`require_match` and `seen_revision` in `etags`; the result of a check in `results`. To refuse, raise `InputError`,
`ConflictError`, `PermissionDenied` or `Http404`: `problems` words the answer.
"""

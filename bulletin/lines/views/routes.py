"""Routes: their list, their picture, and building one."""

from http import HTTPStatus

from django.db.models import Count, Max, Q, Sum
from django.db.models.functions import Greatest
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.journal.recording import history
from bulletin.lines import drawing, finding
from bulletin.lines.changes import ROUTES, save_route
from bulletin.lines.networks import networks_by_tables
from bulletin.lines.records import RouteRecord, StepRecord
from bulletin.lines.route_form import RouteForm
from bulletin.records import revisions
from bulletin.records.editing import HISTORY_PAGE, form_page, removed, saved
from bulletin.web.paging import page_of, search_text
from regles import network
from regles.models import LineSection, Route


@require_safe
def listing(request: SignedInRequest) -> HttpResponse:
    text = search_text(request)
    found = finding.routes(text).annotate(
        sections=Count("steps"),
        reversals=Count("steps", filter=Q(steps__reverses=True)),
        unmeasured=Count("steps", filter=Q(steps__section__length_m=None)),
        length_m=Sum("steps__section__length_m"),
        steepest=Max(Greatest("steps__section__down_permille", "steps__section__up_permille")),
    )
    context = {"page": page_of(request, found), "q": text, "has_sections": LineSection.objects.exists}
    return render(request, "lines/routes.html", context)


@require_safe
def detail(request: SignedInRequest, code: str) -> HttpResponse:
    route = get_object_or_404(Route, code=code)
    steps = network.route_steps(route.pk, timezone.localdate())
    sections = [section for _, section in steps]
    spans = drawing.route_picture(sections, [step.section.length_m for step, _ in steps])
    context = {
        "route": route,
        "rows": [
            (span, *step.section.ends(step.backwards), step.section)
            for span, (step, _) in zip(spans, steps, strict=True)
        ],
        "by_tables": networks_by_tables(),
        "width": drawing.route_width(len(steps)),
        "has_return": all(step.section.reverse_code for step, _ in steps),
        "page": page_of(request, history(ROUTES.kind, code), HISTORY_PAGE),
    }
    return render(request, "lines/route.html", context)


def _way_back(route: Route) -> list[StepRecord]:
    """The steps of a route the other way. A reversal stays at its point, so it moves to the other section."""
    steps = list(route.steps.select_related("section").reverse())
    if not all(step.section.reverse_code for step in steps):
        return []
    return [
        StepRecord(section=step.section.code_for(not step.backwards), reverses=bool(rank) and steps[rank - 1].reverses)
        for rank, step in enumerate(steps)
    ]


def _builder(request: SignedInRequest, form: RouteForm, route: Route | None) -> HttpResponse:
    def save() -> None:
        record = form.record()
        (form.amend if route else form.create)(ROUTES, record.code, lambda: save_route(request.user, record))

    if form.is_new_way or "save" not in request.POST:
        if form.is_valid():
            form.status = HTTPStatus.OK
    elif form.attempt(save):
        return saved(request, "lines:route", form.record().code)
    form.propose_names()
    return form_page(request, "lines/edit_route.html", form, route=route, points=form.network.points)


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Ability.RULES)
def new(request: SignedInRequest) -> HttpResponse:
    outward = Route.objects.filter(code=search_text(request, "back")).first()
    return _builder(request, RouteForm(request, _way_back(outward) if outward else ()), None)


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Ability.RULES)
def edit(request: SignedInRequest, code: str) -> HttpResponse:
    seen, route = (
        revisions.revision(ROUTES, code),
        get_object_or_404(Route.objects.prefetch_related("steps__section"), code=code),
    )
    form = RouteForm(request, RouteRecord.of(route).steps, seen, code=code, name=route.name)
    form.keep("code")
    return _builder(request, form, route)


@require_POST
@requires(Ability.RULES)
def remove(request: SignedInRequest, code: str) -> HttpResponse:
    get_object_or_404(Route, code=code)
    return removed(request, lambda: revisions.remove(request.user, ROUTES, code), "lines:routes", "lines:route", code)

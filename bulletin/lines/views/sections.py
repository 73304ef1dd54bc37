"""Sections, both ways, and their temporary limits."""

from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.journal.recording import history
from bulletin.lines import changes, finding
from bulletin.lines.changes import SECTIONS
from bulletin.lines.drawing import profile_picture
from bulletin.lines.forms import LimitForm, SectionForm
from bulletin.lines.networks import SectionNeeds, networks_by_tables
from bulletin.records import revisions
from bulletin.records.editing import HISTORY_PAGE, form_page, removed, saved
from bulletin.web.paging import page_of, search_text
from regles.models import LineSection, Route, SpeedLimit
from regles.network import Network


@require_safe
def listing(request: SignedInRequest) -> HttpResponse:
    text, today = search_text(request), timezone.localdate()
    in_force = Prefetch("limits", SpeedLimit.objects.filter(first_day__lte=today, last_day__gte=today))
    page = page_of(request, finding.sections(text).select_related("network").prefetch_related(in_force))
    return render(request, "lines/sections.html", {"page": page, "q": text, "by_tables": networks_by_tables()})


def _detail_page(request: SignedInRequest, section: LineSection, form: LimitForm) -> HttpResponse:
    profile, today = getattr(section, "profile", None), timezone.localdate()
    ways = [section.travelled(), *([section.travelled(backwards=True)] if section.reverse_code else [])]
    needs = SectionNeeds.on(section.network_id)
    return form_page(
        request,
        "lines/section.html",
        form,
        section=section,
        ways=ways,
        needs=needs,
        lacks_table=section.stopping_distance_m and any(map(needs.lacks_table_for, ways)),
        by_tables=networks_by_tables(),
        profile=profile,
        picture=profile and profile_picture(profile),
        limits=section.limits.filter(last_day__gte=today),
        today=today,
        routes=Route.objects.filter(steps__section=section).distinct(),
        page=page_of(request, history(SECTIONS.kind, section.code), HISTORY_PAGE),
    )


@require_safe
def detail(request: SignedInRequest, code: str) -> HttpResponse:
    return _detail_page(request, finding.section(code), LimitForm(request, {"first_day": timezone.localdate()}))


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Ability.RULES)
def new(request: SignedInRequest) -> HttpResponse:
    form = SectionForm(request)

    def save() -> None:
        records = form.records()
        form.create(SECTIONS, records[0].code, lambda: changes.save_sections(request.user, records))

    if form.attempt(save):
        return saved(request, "lines:section", form.cleaned_data["code"])
    return form_page(request, "lines/edit_section.html", form, points=Network().points)


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Ability.RULES)
def edit(request: SignedInRequest, code: str) -> HttpResponse:
    seen, section = revisions.revision(SECTIONS, code), get_object_or_404(LineSection, code=code)
    form = SectionForm(request, section, seen)
    if form.attempt(lambda: form.amend(SECTIONS, code, lambda: changes.save_sections(request.user, form.records()))):
        return saved(request, "lines:section", code)
    return form_page(request, "lines/edit_section.html", form, section=section, points=Network().points)


@require_POST
@requires(Ability.RULES)
def remove(request: SignedInRequest, code: str) -> HttpResponse:
    get_object_or_404(LineSection, code=code)
    views = "lines:sections", "lines:section"
    return removed(request, lambda: revisions.remove(request.user, SECTIONS, code), *views, code)


@require_safe
def limits(request: SignedInRequest) -> HttpResponse:
    text, today = search_text(request), timezone.localdate()
    found = SpeedLimit.objects.filter(section__in=finding.sections(text), last_day__gte=today).select_related("section")
    return render(request, "lines/limits.html", {"page": page_of(request, found), "q": text, "today": today})


@require_POST
@requires(Ability.RULES)
def add_limit(request: SignedInRequest, code: str) -> HttpResponse:
    section, form = finding.section(code), LimitForm(request)
    if form.attempt(lambda: changes.add_limit(request.user, form.record(section))):
        return saved(request, "lines:section", section.code)
    return _detail_page(request, section, form)


@require_POST
@requires(Ability.RULES)
def remove_limit(request: SignedInRequest, pk: int) -> HttpResponse:
    limit = get_object_or_404(SpeedLimit.objects.select_related("section"), pk=pk)
    changes.remove_limit(request.user, limit)
    return saved(request, "lines:section", limit.section.code)

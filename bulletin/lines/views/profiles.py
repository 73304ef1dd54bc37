"""Importing a profile, for one section or as a new line: choose the file, look at what it gives, confirm."""

from collections.abc import Callable
from http import HTTPStatus

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.lines import profiles
from bulletin.lines.changes import SECTIONS
from bulletin.lines.consistency import length_misfit
from bulletin.lines.drawing import profile_picture
from bulletin.lines.profile_forms import LineForm, PlacingForm, Upload
from bulletin.lines.records import SectionRecord
from bulletin.lines.surveys.sheet import write_profile_sheet
from bulletin.records.editing import EditForm, form_page, removed, saved
from bulletin.records.revisions import revision
from bulletin.web.downloads import sheet_response
from regles.models import LineProfile, LineSection
from regles.network import Network
from vehicles.i18n import current_language


def _choose_file(request: SignedInRequest, upload: Upload, section: LineSection | None = None) -> HttpResponse:
    status = HTTPStatus.UNPROCESSABLE_ENTITY if upload.faults else HTTPStatus.OK
    return render(request, "lines/choose_profile.html", {"upload": upload, "section": section}, status=status)


def _confirmed(
    request: SignedInRequest, form: EditForm, preview: Callable[[], object], save: Callable[[], object]
) -> bool:
    if not form.attempt(preview):
        return False
    if "save" in request.POST:
        return form.attempt(save)
    form.status = HTTPStatus.OK
    return False


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Ability.RULES)
def for_section(request: SignedInRequest, code: str) -> HttpResponse:
    seen, section = revision(SECTIONS, code), get_object_or_404(LineSection, code=code)
    upload = Upload(request)
    if not (survey := upload.survey):
        return _choose_file(request, upload, section)
    form = PlacingForm(request, upload, survey, seen)
    profile = profiles.placed(survey.profile, profiles.Placing())

    def preview() -> None:
        nonlocal profile
        profile = profiles.placed(survey.profile, form.placing())

    def save() -> None:
        form.amend(SECTIONS, code, lambda: profiles.set_profile(request.user, code, profile))

    if _confirmed(request, form, preview, save):
        return saved(request, "lines:section", code)
    misfit = section.length_m and length_misfit(profile.length_m, section.length_m)
    context = {"section": section, "profile": profile, "picture": profile_picture(profile), "misfit": misfit}
    return form_page(request, "lines/place_profile.html", form, upload=upload, **context)


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Ability.RULES)
def new_line(request: SignedInRequest) -> HttpResponse:
    upload = Upload(request)
    if not (survey := upload.survey):
        return _choose_file(request, upload)
    form = LineForm(request, upload, survey)
    sections: list[SectionRecord] = []

    def preview() -> None:
        sections.extend(section for section, _ in profiles.cut(survey, form.plan()))

    if _confirmed(request, form, preview, lambda: profiles.create_line(request.user, survey, form.plan())):
        return saved(request, "lines:route", form.plan().code)
    picture = profile_picture(profiles.placed(survey.profile, profiles.Placing()))
    context = {"picture": picture, "sections": sections, "points": Network().points}
    return form_page(request, "lines/cut_line.html", form, upload=upload, **context)


@require_safe
def download(request: SignedInRequest, code: str) -> HttpResponse:
    stored = get_object_or_404(LineProfile, section__code=code)
    content = write_profile_sheet(stored.surveyed().stretches, "xlsx", current_language())
    return sheet_response(content, "xlsx", f"profile {code}")


@require_POST
@requires(Ability.RULES)
def remove(request: SignedInRequest, code: str) -> HttpResponse:
    get_object_or_404(LineSection, code=code)
    back = reverse("lines:section", args=[code])
    return removed(request, lambda: profiles.remove_profile(request.user, code), back, "lines:section", code)

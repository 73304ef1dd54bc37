"""The bench's pages."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods, require_safe

from bulletin.accounts.access import SignedInRequest, require, requires
from bulletin.accounts.roles import Ability
from bulletin.bench import drawing
from bulletin.bench.approval import ApprovalForm
from bulletin.bench.changes import rating_of, save_rating
from bulletin.bench.forms import CalculationForm
from bulletin.bench.models import SavedRating, saved_ratings
from bulletin.bench.report import report
from bulletin.web.downloads import pdf_response
from bulletin.web.forms import add_faults
from bulletin.web.paging import page_of
from regles.physics.catalogue import CALCULATIONS, SUBJECTS
from vehicles.i18n import current_language
from vehicles.rating.calculation import Calculation
from vehicles.reading.faults import InputError
from vehicles.reading.fields import Strict
from vehicles.reading.validation import read_json

REFUSED = 422


def _named(name: str) -> Calculation:
    if name not in CALCULATIONS:
        raise Http404
    return CALCULATIONS[name]


def stored_report(pk: int) -> HttpResponse:
    return pdf_response(bytes(get_object_or_404(SavedRating, pk=pk).report), "rating", str(pk))


@require_safe
def index(request: SignedInRequest) -> HttpResponse:
    return render(request, "bench/index.html", {"subjects": SUBJECTS})


@require_http_methods(["GET", "HEAD", "POST"])
def calculate(request: SignedInRequest, name: str) -> HttpResponse:
    calculation, language = _named(name), current_language()
    form = CalculationForm(calculation, *((request.POST, request.FILES) if request.method == "POST" else ()))
    siblings = next(each for each in SUBJECTS.values() if calculation in each)
    context: dict[str, Any] = {"calculation": calculation, "form": form, "siblings": siblings}
    try:
        if given := form.given():
            answer = calculation.compute(given)
            if "report" in request.POST:
                return pdf_response(report(calculation, given, answer, language), name)
            if "inscribe" in request.POST:
                require(request.user, Ability.RULES)
                return _approval_page(request, calculation, given, ApprovalForm(rating_of(answer)))
            context |= {"answer": answer, "drawn": answer.plot and drawing.draw(answer.plot, language), "box": drawing}
    except InputError as error:
        form.refuse(error)
    template = "bench/answer.html" if request.htmx else "bench/calculation.html"
    return render(request, template, context, status=REFUSED if form.errors else 200)


def _approval_page(
    request: SignedInRequest, calculation: Calculation, given: Strict, form: ApprovalForm
) -> HttpResponse:
    is_example = given == CalculationForm(calculation).given()
    context = {"calculation": calculation, "given": given.model_dump_json(), "form": form, "is_example": is_example}
    template = "bench/approval_form.html" if request.htmx else "bench/approval.html"
    return render(request, template, context, status=REFUSED if form.errors else 200)


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Ability.RULES)
def inscribe(request: SignedInRequest, name: str) -> HttpResponse:
    calculation = _named(name)
    if request.method != "POST":
        return redirect("bench:calculation", name)
    try:
        given = read_json(calculation.inputs, request.POST.get("given", ""))
        form = ApprovalForm(rating_of(calculation.compute(given)), request.POST)
    except InputError as error:
        messages.error(request, str(error))
        return redirect("bench:calculation", name)
    if form.is_valid() and form.chosen and request.POST.get("approve") == form.seen:
        try:
            saved = save_rating(request.user, calculation, given, form.chosen.code, form.cleaned_data["step"])
        except InputError as error:
            add_faults(form, error)
        else:
            messages.success(request, _("The inscription is saved, with its report."))
            return redirect("register:type", saved.type_code)
    elif form.is_valid() and "approve" in request.POST:
        form.add_error(None, _("These are not the figures that were shown. Check them, and approve again."))
    return _approval_page(request, calculation, given, form)


@require_safe
def ratings(request: SignedInRequest) -> HttpResponse:
    return render(request, "bench/saved.html", {"page": page_of(request, saved_ratings())})


@require_safe
def rating_report(request: SignedInRequest, pk: int) -> HttpResponse:
    return stored_report(pk)

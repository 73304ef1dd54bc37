"""Networks: their list, and editing one."""

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.lines import finding
from bulletin.lines.network_form import NetworkForm
from bulletin.lines.networks import NETWORKS, save_network
from bulletin.records import revisions
from bulletin.records.editing import form_page, removed, saved
from bulletin.web.paging import page_of, search_text
from regles.models import LineSection, RailNetwork


@require_safe
def listing(request: SignedInRequest) -> HttpResponse:
    text = search_text(request)
    page = page_of(request, finding.networks(text).annotate(section_count=Count("sections")))
    unplaced = LineSection.objects.filter(network=None).count()
    return render(request, "lines/networks.html", {"page": page, "q": text, "unplaced": unplaced})


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Ability.RULES)
def new(request: SignedInRequest) -> HttpResponse:
    form = NetworkForm(request)

    def save() -> None:
        record = form.record()
        form.create(NETWORKS, record.code, lambda: save_network(request.user, record))

    if form.attempt(save):
        return saved(request, "lines:networks")
    return form_page(request, "lines/edit_network.html", form)


@require_http_methods(["GET", "HEAD", "POST"])
@requires(Ability.RULES)
def edit(request: SignedInRequest, code: str) -> HttpResponse:
    seen, network = revisions.revision(NETWORKS, code), get_object_or_404(RailNetwork, code=code)
    form = NetworkForm(request, network, seen)
    if form.attempt(lambda: form.amend(NETWORKS, code, lambda: save_network(request.user, form.record()))):
        return saved(request, "lines:networks")
    return form_page(request, "lines/edit_network.html", form, network=network)


@require_POST
@requires(Ability.RULES)
def remove(request: SignedInRequest, code: str) -> HttpResponse:
    get_object_or_404(RailNetwork, code=code)
    views = "lines:networks", "lines:edit-network"
    return removed(request, lambda: revisions.remove(request.user, NETWORKS, code), *views, code)

"""The administrator's pages: people, yards, tokens and sign-ins."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.db.models import Count, F, Q
from django.forms import Form
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from bulletin.accounts import changes
from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.forms import PersonForm, ProviderPersonForm, TokenForm, YardForm
from bulletin.accounts.models import SignInEvent, Token, User, Yard, people
from bulletin.accounts.roles import ABILITIES, Ability, Role
from bulletin.accounts.submitting import FORM_METHODS, form_page, posted, refusals_on
from bulletin.journal.recording import history
from bulletin.web.conflicts import ConflictError
from bulletin.web.paging import page_of, search_text


@requires(Ability.ADMINISTER)
@require_safe
def users(request: SignedInRequest) -> HttpResponse:
    found = people().prefetch_related("yards").order_by("-is_active", "username")
    if text := search_text(request):
        found = found.filter(Q(username__icontains=text) | Q(first_name__icontains=text))
    return render(request, "accounts/people.html", {"page": page_of(request, found), "q": text})


@requires(Ability.ADMINISTER)
@sensitive_post_parameters()
@require_http_methods(FORM_METHODS)
def person(request: SignedInRequest, person_id: int | None = None) -> HttpResponse:
    shown = None if person_id is None else get_object_or_404(people(), pk=person_id)
    if shown and shown.is_from_provider:
        return _provider_person(request, shown)
    form = PersonForm(posted(request), initial=_initial(shown) if shown else None)
    form.fields["password"].required = shown is None
    if shown:
        form.fields["password"].help_text = _("Leave it empty to keep the present one.")
    if form.is_valid():
        with refusals_on(form):
            saved = changes.save_person(request.user, form.record(), person_id)
            messages.success(request, _("The account {name} is saved.").format(name=saved.username))
            if saved == request.user:
                update_session_auth_hash(request, saved)
                if not saved.can(Ability.ADMINISTER):
                    return redirect("trains:board")
            return redirect("accounts:users")
    return _person_page(request, form, shown)


def _provider_person(request: SignedInRequest, shown: User) -> HttpResponse:
    form = ProviderPersonForm(posted(request), initial=_initial(shown))
    if form.is_valid():
        with refusals_on(form):
            changes.save_provider_person(request.user, form.record(), shown.pk)
            messages.success(request, _("The account {name} is saved.").format(name=shown.username))
            return redirect("accounts:users")
    return _person_page(request, form, shown)


def _person_page(request: SignedInRequest, form: Form, shown: User | None) -> HttpResponse:
    roles = [(role.label, [each.label for each in Ability if each in ABILITIES[role]]) for role in Role]
    entries = history("person", shown and shown.pk)[:20]
    return form_page(request, "accounts/person.html", form, person=shown, roles=roles, entries=entries)


def _initial(shown: User) -> dict[str, object]:
    return {
        "username": shown.username,
        "full_name": shown.get_full_name(),
        "role": Role.ADMINISTRATOR if shown.is_superuser else shown.role,
        "yards": shown.yards.all(),
        "is_active": shown.is_active,
    }


@requires(Ability.ADMINISTER)
@require_http_methods(FORM_METHODS)
def yards(request: SignedInRequest) -> HttpResponse:
    form = YardForm(posted(request))
    if form.is_valid():
        with refusals_on(form):
            created = changes.create_yard(request.user, form.record())
            messages.success(request, _("The yard {name} is saved.").format(name=created.name))
            # The first yard is a step of the board's checklist, which has the next one.
            return redirect("trains:board" if Yard.objects.count() == 1 else "accounts:yards")
    at_work = Q(agents__role=Role.AGENT, agents__is_active=True)
    found = Yard.objects.annotate(agent_count=Count("agents", filter=at_work)).order_by("name")
    return form_page(request, "accounts/yards.html", form, yards=found)


@requires(Ability.ADMINISTER)
@require_http_methods(FORM_METHODS)
def yard(request: SignedInRequest, yard_id: int) -> HttpResponse:
    shown = get_object_or_404(Yard, pk=yard_id)
    form = YardForm(posted(request), initial={"code": shown.code, "name": shown.name})
    form.fields["code"].disabled = True
    if form.is_valid():
        with refusals_on(form):
            changes.rename_yard(request.user, shown, form.record())
            messages.success(request, _("The yard {name} is saved.").format(name=shown.name))
            return redirect("accounts:yards")
    return form_page(request, "accounts/yard.html", form, yard=shown, entries=history("yard", shown.code)[:20])


@requires(Ability.ADMINISTER)
@require_POST
def delete_yard(request: SignedInRequest, yard_id: int) -> HttpResponse:
    try:
        changes.delete_yard(request.user, get_object_or_404(Yard, pk=yard_id))
    except ConflictError as error:
        messages.error(request, str(error.message))
        return redirect("accounts:yard", yard_id)
    messages.success(request, _("The yard is deleted."))
    return redirect("accounts:yards")


@requires(Ability.ADMINISTER)
@never_cache
@require_http_methods(FORM_METHODS)
def tokens(request: SignedInRequest) -> HttpResponse:
    form, secret = TokenForm(posted(request)), None
    if form.is_valid():
        with refusals_on(form):
            # Shown in this answer: a redirect would have to keep it somewhere.
            secret, form = changes.grant_token(request.user, form.record()), TokenForm()
    found = Token.objects.select_related("user").order_by(F("revoked_at").desc(nulls_first=True), "-pk")
    return form_page(request, "accounts/tokens.html", form, page=page_of(request, found), secret=secret)


@requires(Ability.ADMINISTER)
@require_POST
def revoke_token(request: SignedInRequest, token_id: int) -> HttpResponse:
    token = get_object_or_404(Token, pk=token_id)
    changes.revoke_token(request.user, token)
    messages.success(request, _("The token {name} is revoked.").format(name=token.name))
    return redirect("accounts:tokens")


@requires(Ability.ADMINISTER)
@require_safe
def sign_ins(request: SignedInRequest) -> HttpResponse:
    found = SignInEvent.objects.all()
    if text := search_text(request):
        found = found.filter(Q(username__icontains=text) | Q(address__startswith=text))
    return render(request, "accounts/sign_ins.html", {"page": page_of(request, found), "q": text})

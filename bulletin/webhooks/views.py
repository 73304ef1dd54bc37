"""The administrator's pages for webhooks."""

from django.contrib import messages
from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from bulletin.accounts.access import SignedInRequest, requires
from bulletin.accounts.roles import Ability
from bulletin.accounts.submitting import FORM_METHODS, form_page, posted, refusals_on
from bulletin.journal.recording import history
from bulletin.web.conflicts import ConflictError
from bulletin.web.paging import page_of, search_text
from bulletin.webhooks import changes
from bulletin.webhooks.forms import ReceiverForm
from bulletin.webhooks.models import Delivery, Receiver
from bulletin.webhooks.sending import next_due
from bulletin.webhooks.standing import seems_unattended, standing_of
from vehicles.i18n import current_language


@requires(Ability.ADMINISTER)
@never_cache
@sensitive_post_parameters()
@require_http_methods(FORM_METHODS)
def receivers(request: SignedInRequest) -> HttpResponse:
    form = ReceiverForm(posted(request), initial={"language": current_language()})
    if form.is_valid():
        with refusals_on(form):
            return _secret_page(request, changes.add_receiver(request.user, form.record()))
    standings = [standing_of(receiver) for receiver in Receiver.objects.all()]
    return form_page(request, "webhooks/list.html", form, standings=standings)


@requires(Ability.ADMINISTER)
@require_safe
def deliveries(request: SignedInRequest, receiver_id: int) -> HttpResponse:
    receiver = get_object_or_404(Receiver, pk=receiver_id)
    standing, found = standing_of(receiver), receiver.deliveries.order_by("-pk")
    if text := search_text(request):
        found = found.filter(Q(subject__icontains=text) | Q(type__icontains=text) | Q(message_id=text))
    context = {
        "receiver": receiver,
        "standing": standing,
        "seems_unattended": seems_unattended(standing),
        "awaits_an_answer": next_due(receiver) is not None,
        "page": page_of(request, found),
        "q": text,
    }
    return render(request, "webhooks/deliveries.html", context)


@requires(Ability.ADMINISTER)
@require_safe
def delivery(request: SignedInRequest, delivery_id: int) -> HttpResponse:
    return render(request, "webhooks/delivery.html", {"delivery": get_object_or_404(Delivery, pk=delivery_id)})


@requires(Ability.ADMINISTER)
@sensitive_post_parameters()
@require_http_methods(FORM_METHODS)
def edit(request: SignedInRequest, receiver_id: int) -> HttpResponse:
    receiver = get_object_or_404(Receiver, pk=receiver_id)
    initial = {"name": receiver.name, "address": receiver.shown_address, "language": receiver.language}
    form = ReceiverForm(posted(request), initial=initial)
    if form.is_valid():
        with refusals_on(form):
            changes.change_receiver(request.user, receiver, form.record(receiver))
            messages.success(request, _("The webhook is saved."))
            return redirect(receiver)
    entries = history(changes.JOURNAL_KIND, receiver.pk)[:20]
    return form_page(request, "webhooks/edit.html", form, receiver=receiver, entries=entries)


@requires(Ability.ADMINISTER)
@never_cache
@require_POST
def rotate_secret(request: SignedInRequest, receiver_id: int) -> HttpResponse:
    receiver = get_object_or_404(Receiver, pk=receiver_id)
    # Reloading the secret's page would otherwise retire the secret that the receiver still uses.
    if request.POST.get("replaces") != receiver.secret_made_at.isoformat():
        messages.error(request, _("The secret has been replaced since this page was opened. Nothing was changed."))
        return redirect("webhooks:edit", receiver.pk)
    return _secret_page(request, changes.rotate_secret(request.user, receiver))


@requires(Ability.ADMINISTER)
@require_POST
def pause(request: SignedInRequest, receiver_id: int) -> HttpResponse:
    changes.pause(request.user, get_object_or_404(Receiver, pk=receiver_id))
    return redirect("webhooks:deliveries", receiver_id)


@requires(Ability.ADMINISTER)
@require_POST
def resume(request: SignedInRequest, receiver_id: int) -> HttpResponse:
    changes.resume(request.user, get_object_or_404(Receiver, pk=receiver_id))
    return redirect("webhooks:deliveries", receiver_id)


@requires(Ability.ADMINISTER)
@require_POST
def send_test(request: SignedInRequest, receiver_id: int) -> HttpResponse:
    changes.queue_test(get_object_or_404(Receiver, pk=receiver_id))
    return redirect("webhooks:deliveries", receiver_id)


@requires(Ability.ADMINISTER)
@require_POST
def retry(request: SignedInRequest, receiver_id: int) -> HttpResponse:
    changes.retry_now(get_object_or_404(Receiver, pk=receiver_id))
    return redirect("webhooks:deliveries", receiver_id)


@requires(Ability.ADMINISTER)
@require_POST
def skip(request: SignedInRequest, delivery_id: int) -> HttpResponse:
    skipped = get_object_or_404(Delivery, pk=delivery_id)
    try:
        changes.skip(request.user, skipped)
    except ConflictError as error:
        messages.error(request, str(error.message))
    return redirect("webhooks:deliveries", skipped.receiver_id)


@requires(Ability.ADMINISTER)
@require_POST
def remove(request: SignedInRequest, receiver_id: int) -> HttpResponse:
    changes.remove_receiver(request.user, get_object_or_404(Receiver, pk=receiver_id))
    messages.success(request, _("The webhook is removed."))
    return redirect("webhooks:list")


def _secret_page(request: SignedInRequest, receiver: Receiver) -> HttpResponse:
    """It answers the change itself, so that no address opens it again."""
    return render(request, "webhooks/secret.html", {"receiver": receiver})

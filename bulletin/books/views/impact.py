"""The impact of a draft. The page asks for one slice after another, and carries its counts from each to the next."""

from typing import Any
from urllib.parse import urlencode

from django import forms
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from bulletin.books.impact import MOST_DAYS, Stretch, books_concerned, compare
from bulletin.books.subjects import draft_at
from bulletin.books.views.shared import page, submit
from bulletin.web.forms import DateInput
from vehicles.reading.validation import validate

# More would slow the browser. The rest are counted, and listed on request.
MOST_LISTED = 1000


class StretchForm(forms.Form):
    first_day = forms.DateField(label=_("First day"), widget=DateInput())
    days = forms.IntegerField(label=_("Number of days"), min_value=1, max_value=MOST_DAYS)


class Progress(forms.Form):
    """What one slice hands to the next."""

    day = forms.DateField(required=False)
    after = forms.IntegerField(required=False, min_value=0)
    revision = forms.IntegerField(required=False)
    compared = forms.IntegerField(required=False, min_value=0)
    worse = forms.IntegerField(required=False, min_value=0)
    better = forms.IntegerField(required=False, min_value=0)
    unlisted_day = forms.DateField(required=False)
    unlisted_after = forms.IntegerField(required=False, min_value=0)


@require_safe
def impact(request: HttpRequest, ref: str) -> HttpResponse:
    subject = draft_at(ref)
    draft = subject.editable()
    form = StretchForm({"first_day": timezone.localdate(), "days": 7, **request.GET.dict()})
    progress = Progress(request.GET)
    so_far: dict[str, Any] = progress.cleaned_data if progress.is_valid() else {}

    def show(status: int, **found: Any) -> HttpResponse:
        return page(request, "impact", subject, status, form=form, concerned=books_concerned(draft), **found)

    def work() -> HttpResponse:
        asked = form.cleaned_data
        if so_far.get("revision") not in (None, draft.revision):
            return show(409, restart=_address(asked))
        day = so_far.get("day") or asked["first_day"]
        left = {"first_day": day, "days": asked["days"] - (day - asked["first_day"]).days}
        stretch = validate(Stretch, {**left, "after": so_far.get("after") or 0})
        found = compare(draft, subject.book, stretch)
        tally = {name: so_far.get(name) or 0 for name in ("compared", "worse", "better")}
        unlisted = {"day": so_far.get("unlisted_day"), "after": so_far.get("unlisted_after")}
        if not unlisted["day"] and found.changes and tally["worse"] + tally["better"] >= MOST_LISTED:
            unlisted = {"day": day, "after": stretch.after}
        tally["compared"] += found.compared
        for change in found.changes:
            tally["worse" if change.is_worse else "better"] += 1
        carried = {**asked, **tally, "revision": draft.revision} | {f"unlisted_{k}": v for k, v in unlisted.items()}
        rest = found.rest
        return show(
            200,
            tally=tally,
            changes=[] if unlisted["day"] else found.changes,
            reached=rest and rest.first_day,
            following=rest and _address({**carried, "day": rest.first_day, "after": rest.after}),
            unlisted=unlisted["day"] and _address(asked | unlisted),
        )

    return submit(form, None, work, show)


def _address(query: dict[str, Any]) -> str:
    return "?" + urlencode({name: value for name, value in query.items() if value is not None})

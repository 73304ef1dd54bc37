"""The forms give records; `changes` judges them."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from bulletin.accounts.changes import PersonRecord, ProviderPersonRecord, TokenRecord, YardRecord
from bulletin.accounts.models import Yard, people
from bulletin.accounts.roles import Ability, Role
from bulletin.accounts.tokens import USUAL_SCOPES
from bulletin.web.forms import DateInput
from vehicles.i18n import Message
from vehicles.reading.faults import refusal
from vehicles.reading.validation import validate

PASSWORD_HELP = _("At least 10 characters. A few words do well.")


def _password(label: Any, purpose: str = "new-password", **options: Any) -> forms.CharField:
    widget = forms.PasswordInput(attrs={"autocomplete": purpose})
    return forms.CharField(label=label, max_length=200, strip=False, widget=widget, **options)


class NameForm(forms.Form):
    username = forms.CharField(
        label=_("Username"), max_length=120, widget=forms.TextInput({"autocapitalize": "none", "autocomplete": "off"})
    )
    full_name = forms.CharField(
        label=_("Full name"), max_length=120, required=False, empty_value=None, help_text=_("As bulletins print it.")
    )


class NewPasswordForm(forms.Form):
    password = _password(_("New password"), help_text=PASSWORD_HELP)
    again = _password(_("The same again"))

    def new_password(self) -> str:
        if self.cleaned_data["password"] != self.cleaned_data["again"]:
            raise refusal(Message("The two passwords differ."), "again")
        return str(self.cleaned_data["password"])


class OwnPasswordForm(NewPasswordForm):
    present = _password(_("Present password"), "current-password")
    field_order = ["present"]


class FirstAdministratorForm(NewPasswordForm, NameForm):
    def record(self) -> PersonRecord:
        names = {name: self.cleaned_data[name] for name in NameForm.base_fields}
        return validate(PersonRecord, {**names, "role": Role.ADMINISTRATOR, "password": self.new_password()})


class PersonForm(NameForm):
    password = _password(_("Password"), required=False, empty_value=None, help_text=PASSWORD_HELP)
    role = forms.TypedChoiceField(
        label=_("Role"), choices=Role.choices, coerce=Role, widget=forms.RadioSelect, initial=Role.AGENT
    )
    yards = forms.ModelMultipleChoiceField(
        Yard.objects.all(),
        to_field_name="code",
        label=_("Yards"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("A yard agent writes only in these, and reads all."),
    )
    is_active = forms.BooleanField(label=_("The account is open"), required=False, initial=True)

    def record(self) -> PersonRecord:
        return validate(
            PersonRecord, {**self.cleaned_data, "yards": [each.code for each in self.cleaned_data["yards"]]}
        )


class ProviderPersonForm(forms.Form):
    full_name = forms.CharField(
        label=_("Full name"),
        max_length=120,
        required=False,
        empty_value=None,
        help_text=_("As bulletins print it. If the provider gives a name, it replaces this one at each sign-in."),
    )
    is_active = forms.BooleanField(label=_("The account is open"), required=False)

    def record(self) -> ProviderPersonRecord:
        return validate(ProviderPersonRecord, self.cleaned_data)


class YardForm(forms.Form):
    code = forms.CharField(
        label=_("Code"), max_length=12, help_text=_("Such as VIL. It goes into bulletin numbers, and never changes.")
    )
    name = forms.CharField(label=_("Name"), max_length=120)

    def record(self) -> YardRecord:
        return validate(YardRecord, self.cleaned_data)


class TokenForm(forms.Form):
    name = forms.CharField(label=_("Name"), max_length=120, help_text=_("Of the program that will use it."))
    owner = forms.ModelChoiceField(
        people().filter(is_active=True, lacks_role=False),
        label=_("Acts as"),
        required=False,
        empty_label=_("A program, in every yard"),
        help_text=_("A person's token stays within their role and yards."),
    )
    expires_on = forms.DateField(
        label=_("Expires after"),
        required=False,
        widget=DateInput,
        help_text=_("The last day on which it works. Leave it empty for a token that never expires."),
    )
    scopes = forms.TypedMultipleChoiceField(
        label=_("Beside reading, it may"),
        # REST changes no person and no token.
        choices=[
            *((each, each.label) for each in USUAL_SCOPES if each != Ability.READ),
            (Ability.ADMINISTER, _("Manage yards")),
        ],
        coerce=Ability,
        required=False,
        initial=USUAL_SCOPES,
        widget=forms.CheckboxSelectMultiple,
    )

    def record(self) -> TokenRecord:
        owner = self.cleaned_data["owner"]
        return validate(TokenRecord, {**self.cleaned_data, "owner": owner and owner.username})

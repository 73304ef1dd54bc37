"""The frame around every page: its menus and its theme."""

from typing import Any, NamedTuple

from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from bulletin.accounts.models import User
from bulletin.accounts.roles import Ability
from bulletin.demo import is_loaded


class Link(NamedTuple):
    view: str
    label: Any
    ability: Ability = Ability.READ
    needs_password: bool = False

    @property
    def app(self) -> str:
        return self.view.partition(":")[0]

    def is_for(self, user: User) -> bool:
        return user.can(self.ability) and not (self.needs_password and user.is_from_provider)


MAIN_MENU = [
    Link("trains:board", _("Trains")),
    Link("issued:list", _("Bulletins")),
    Link("timetables:report", _("Timetable")),
    Link("register:vehicles", _("Register")),
    Link("lines:routes", _("Lines")),
    Link("books:list", _("Rule books")),
]
MORE_MENU = [
    Link("exchange:imports", _("Import and export")),
    Link("bench:index", _("Engineer's bench")),
    Link("journal:list", _("Log")),
    Link("api:docs", _("REST reference")),
    Link("accounts:users", _("Administration"), Ability.ADMINISTER),
    Link("accounts:password", _("Change my password"), needs_password=True),
]


def frame(request: HttpRequest) -> dict[str, Any]:
    """The values are functions, so that a fragment pays for none of them."""
    user: Any = getattr(request, "user", None)
    theme = request.COOKIES.get("theme")
    return {
        "main_menu": MAIN_MENU,
        "more_menu": lambda: [link for link in MORE_MENU if link.is_for(user)],
        "theme": theme if theme in ("light", "dark") else "",
        "is_demo": is_loaded,
    }

"""So many calls a minute for each token, counted in the database so that all processes share the count."""

import threading
import time
from collections import Counter

from django.conf import settings
from django.db.models import Case, F, When
from rest_framework.request import Request
from rest_framework.throttling import BaseThrottle

from bulletin.accounts.models import Token

# A process reports its calls a hundredth of the limit at a time. Ordinary use then writes nothing,
# and a token can pass its limit by 1 % for each other process.
REPORTS = 100


class _Unreported:
    def __init__(self) -> None:
        self.lock, self.minute, self.calls = threading.Lock(), 0, Counter[str]()


_unreported = _Unreported()


class TokenRateLimit(BaseThrottle):
    def allow_request(self, request: Request, view: object) -> bool:
        token = request.auth
        if not isinstance(token, Token):
            return True
        minute = int(time.time() // 60)
        with _unreported.lock:
            if _unreported.minute != minute:
                _unreported.minute, _unreported.calls = minute, Counter()
            calls = _unreported.calls[token.sha256] + 1
            if calls + (token.calls if token.minute == minute else 0) > settings.CALLS_A_MINUTE:
                return False
            is_due = calls >= settings.CALLS_A_MINUTE // REPORTS
            _unreported.calls[token.sha256] = 0 if is_due else calls
        if is_due:
            total = Case(When(minute=minute, then=F("calls") + calls), default=calls)
            Token.objects.filter(pk=token.pk).update(minute=minute, calls=total)
        return True

    def wait(self) -> float:
        return 60 - time.time() % 60

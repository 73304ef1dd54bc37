"""Static files, at addresses that change whenever any of them does, so that browsers may keep them for good.

The version is a folder, as in `/static/3f9c…/bulletin/theme.css`, so a stylesheet's own links carry it too.
There is no step of collection to forget at an upgrade.
"""

import hashlib
from collections.abc import Iterable
from functools import cache
from typing import Any

from django.conf import settings
from django.contrib.staticfiles import finders
from django.contrib.staticfiles.storage import StaticFilesStorage
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from django.middleware.gzip import GZipMiddleware
from whitenoise.middleware import WhiteNoiseMiddleware

COMPRESSIBLE = (".css", ".js", ".py", ".svg", ".ttf")


@cache
def version() -> str:
    digest = hashlib.sha256()
    files = [(name, storage) for finder in finders.get_finders() for name, storage in finder.list([])]
    for name, storage in sorted(files, key=lambda file: file[0]):
        with storage.open(name) as file:
            digest.update(name.encode() + hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()[:12]


class VersionedStorage(StaticFilesStorage):
    def url(self, name: str | None) -> str:
        # A developer's edit must show at once.
        return super().url(name if settings.DEBUG else f"{version()}/{name}")


class VersionedFinder(finders.BaseFinder):
    """For Django's own servers, which look a file up by its address."""

    def find(self, path: str, find_all: bool = False, **_: Any) -> Any:
        folder, _slash, name = path.partition("/")
        if folder != version() or not (found := finders.find(name)):
            return []
        return [found] if find_all else found

    def list(self, ignore_patterns: Iterable[str] | None) -> Iterable[Any]:
        return ()


class StaticFiles(WhiteNoiseMiddleware):  # type: ignore[misc]
    """Serves each file at its versioned address and at its plain one. Another version's address names nothing."""

    def add_file_to_dictionary(self, url: str, path: str, stat_cache: object = None) -> None:
        for address in (url, url.replace(self.static_prefix, self._versioned_prefix(), 1)):
            super().add_file_to_dictionary(address, path, stat_cache)

    def immutable_file_test(self, path: str, url: str) -> bool:
        return url.startswith(self._versioned_prefix())

    def _versioned_prefix(self) -> str:
        return f"{self.static_prefix}{version()}/"

    def serve(self, static_file: object, request: HttpRequest) -> HttpResponseBase:
        response: HttpResponseBase = super().serve(static_file, request)
        if request.method == "GET" and response.status_code == 200 and request.path.endswith(COMPRESSIBLE):
            return GZipMiddleware(self.get_response).process_response(request, response)
        return response

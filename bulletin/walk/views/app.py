"""The app's page, its workers and its runtime. They hold no data, so a device can update with its sign-in expired."""

import gzip
import json
from collections.abc import Mapping

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, Http404, HttpRequest, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_safe

from bulletin.trains.forms.figures import FigureFields
from bulletin.trains.queued.titles import TITLES
from bulletin.walk import release, runtime
from bulletin.walk.bundle import engine_archive
from bulletin.web.middleware import POLICY
from vehicles.i18n import LANGUAGES, translate

# For the engine's worker alone. It allows WebAssembly, and still no `eval`.
WORKER_POLICY = f"{POLICY}; script-src 'self' 'wasm-unsafe-eval'"
JAVASCRIPT = "text/javascript; charset=utf-8"
_MEDIA_TYPES = {"mjs": JAVASCRIPT, "wasm": "application/wasm", "json": "application/json", "zip": "application/zip"}
_NIGHT = "#12233b"


@login_not_required
@require_safe
def app(request: HttpRequest, language: str) -> HttpResponse:
    """The same for everyone, so it is drawn with no request."""
    if language not in LANGUAGES:
        raise Http404
    with translation.override(language):
        context = {
            "language": language,
            "release": release.release(),
            "styles": [release.versioned(static(name)) for name in release.STYLES],
            "scripts": [release.versioned(static(name)) for name in release.SCRIPTS],
            "titles": {action: translate(template, language) for action, template in TITLES.items()},
            "entry_figures": FigureFields(auto_id="entry-%s"),
            "correction_figures": FigureFields(auto_id="correction-%s"),
        }
        return HttpResponse(render_to_string("walk/app.html", context))


@login_not_required
@require_safe
def manifest(request: HttpRequest) -> HttpResponse:
    icons = [
        {"src": static(f"walk/icon-{size}.png"), "sizes": f"{size}x{size}", "type": "image/png"} for size in (192, 512)
    ]
    described = {
        "name": "bulletin",
        "description": _("Train brake bulletins, with or without a network."),
        "start_url": reverse("trains:board"),
        "display": "standalone",
        "background_color": _NIGHT,
        "theme_color": _NIGHT,
        "icons": icons,
    }
    return JsonResponse(described, content_type="application/manifest+json")


@login_not_required
@require_safe
def service_worker(request: HttpRequest) -> HttpResponse:
    """Its text changes with each release, which is how a browser learns of one."""
    given = {
        "RELEASE": release.release(),
        "APP": release.app_addresses(),
        "ENGINE": release.engine_addresses(),
        "PAGES": {language: reverse("walk:app", args=[language]) for language in LANGUAGES},
    }
    return HttpResponse(_script("walk/service-worker.js", given), content_type=JAVASCRIPT)


@login_not_required
@require_safe
def worker(request: HttpRequest) -> HttpResponse:
    script = _script("walk/worker.js", {"RELEASE": release.release(), "ENGINE": release.engine_addresses()})
    return HttpResponse(script, content_type=JAVASCRIPT, headers={"Content-Security-Policy": WORKER_POLICY})


@login_not_required
@require_safe
@gzip_page
def engine(request: HttpRequest) -> HttpResponse:
    """A device must not take another release's engine for its own."""
    if request.GET.get("release") != release.release():
        raise Http404
    return HttpResponse(engine_archive(), content_type=_MEDIA_TYPES["zip"])


@login_not_required
@require_safe
def runtime_file(request: HttpRequest, version: str, name: str) -> HttpResponseBase:
    if version != runtime.VERSION or name not in runtime.SERVED or not release.has_runtime():
        raise Http404
    path, media_type = runtime.served_file(settings.RUNTIME_DIR, name), _MEDIA_TYPES[name.rpartition(".")[2]]
    headers = {"Cache-Control": "public, max-age=31536000, immutable", "Vary": "Accept-Encoding"}
    if "gzip" not in request.headers.get("Accept-Encoding", ""):
        return HttpResponse(gzip.decompress(path.read_bytes()), content_type=media_type, headers=headers)
    headers["Content-Encoding"] = "gzip"
    return FileResponse(path.open("rb"), content_type=media_type, filename=name, headers=headers)


def _script(name: str, constants: Mapping[str, object]) -> str:
    declared = "".join(f"const {key} = {json.dumps(value)};\n" for key, value in constants.items())
    return f'"use strict";\n{declared}{release.static_text(name)}'

"""Settings, all taken from the environment: docs/deployment.md lists the variables."""

import datetime
import os
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import dj_database_url
import font_source_sans_pro

from bulletin import __version__
from bulletin.accounts.oidc import configuration as oidc
from bulletin.site import environment
from bulletin.web import logs
from vehicles.i18n import DEFAULT_LANGUAGE

PACKAGE_DIR = Path(__file__).resolve().parent
DATA_DIR = environment.data_dir()
RUNTIME_DIR = environment.runtime_dir()

DEBUG = os.environ.get("BULLETIN_DEBUG") == "1"
SECRET_KEY = environment.secret_key()

# The address at which people reach the site. With https, every secure setting is turned on.
PUBLIC_URL = environment.public_url()
# What a QR code points to where no request tells, as for the demo's bulletins. `bulletin serve` gives its own address.
SITE_URL = PUBLIC_URL or os.environ.get("BULLETIN_SERVED_AT", "http://127.0.0.1:8000")
UNDERTAKING = os.environ.get("BULLETIN_UNDERTAKING", "").strip()
# How long after its departure a train may be under way. Then its bulletin has ended.
JOURNEY_HOURS = environment.whole("BULLETIN_JOURNEY_HOURS", 48, most=720)
ALLOWED_HOSTS = ["localhost", "127.0.0.1", "[::1]", *filter(None, [urlsplit(PUBLIC_URL).hostname])]
CSRF_TRUSTED_ORIGINS = [PUBLIC_URL] if PUBLIC_URL else []
_HSTS = environment.choice("BULLETIN_HSTS", "preload", "subdomains", "host", "off")
if PUBLIC_URL.startswith("https://"):
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^healthz$", r"^readyz$", r"^metrics$"]
    SECURE_HSTS_SECONDS = 0 if _HSTS == "off" else 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = _HSTS in ("preload", "subdomains")
    SECURE_HSTS_PRELOAD = _HSTS == "preload"
# How many proxies stand before the site, each adding to X-Forwarded-For. The site has no TLS of its own.
PROXIES = environment.whole("BULLETIN_PROXIES", int(PUBLIC_URL.startswith("https://")), least=0, most=9)
CALLS_A_MINUTE = environment.whole("BULLETIN_RATE_LIMIT", 12_000, most=10_000_000)
METRICS_TOKEN = environment.metrics_token()

INSTALLED_APPS = [
    "vehicles",
    "regles",
    "bulletin.site.apps.BulletinConfig",
    "bulletin.accounts",
    "bulletin.journal",
    "bulletin.api",
    "bulletin.register",
    "bulletin.lines",
    "bulletin.books",
    "bulletin.trains",
    "bulletin.issued",
    "bulletin.walk",
    "bulletin.exchange",
    "bulletin.timetables",
    "bulletin.webhooks",
    "bulletin.bench",
    "bulletin.monitoring",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "django_htmx",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "bulletin.web.middleware.request_id",
    "bulletin.monitoring.traffic.count_requests",
    "bulletin.web.middleware.limit_database_waits",
    "bulletin.web.middleware.probes_on_any_host",
    "django.middleware.security.SecurityMiddleware",
    "bulletin.web.static_files.StaticFiles",
    "bulletin.web.middleware.safe_headers",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "bulletin.web.middleware.SignInRequired",
    "bulletin.web.middleware.StorableAddresses",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "bulletin.urls"
WSGI_APPLICATION = "bulletin.wsgi.application"

# A wheel carries the templates inside the package; a checkout has them beside it.
TEMPLATE_DIR = PACKAGE_DIR / "templates" if (PACKAGE_DIR / "templates").is_dir() else PACKAGE_DIR.parent / "templates"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATE_DIR],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "bulletin.web.figures"],
            "libraries": {"first_steps": "bulletin.site.first_steps"},
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "bulletin.site.navigation.frame",
            ],
        },
    }
]
FORM_RENDERER = "bulletin.web.forms.Renderer"
# The form of a plan has six fields for each of up to 300 vehicles.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 2000

DATABASES: dict[str, Any] = {
    "default": dj_database_url.parse(environment.database_url(), conn_max_age=60, conn_health_checks=True)
    if environment.database_url()
    else {"ENGINE": "django.db.backends.sqlite3", "NAME": environment.sqlite_path(), "CONN_MAX_AGE": 60}
}
if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # A transaction takes the write lock when it starts, so writers queue instead of failing halfway.
    DATABASES["default"]["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 30,
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL;",
    }
# Django's own backends, but for how long a request waits for them.
DATABASES["default"]["ENGINE"] = DATABASES["default"]["ENGINE"].replace("django.db.backends", "bulletin.web.databases")
DATABASE_WAIT_SECONDS = environment.whole("BULLETIN_DATABASE_WAIT_SECONDS", 8, least=4, most=600)
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "accounts.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "accounts:sign-in"
LOGIN_REDIRECT_URL = "/"
SESSION_COOKIE_AGE = 3600 * environment.whole("BULLETIN_SIGN_IN_HOURS", 14 * 24, most=366 * 24)
SIGN_IN_LOG_DAYS = environment.whole("BULLETIN_SIGN_IN_LOG_DAYS", 365, most=3650)
OIDC = oidc.from_environment()

AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
# By user and address together: a depot shares one address, and a stranger must not lock an agent out.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = datetime.timedelta(minutes=10)
AXES_RESET_ON_SUCCESS = AXES_DISABLE_ACCESS_LOG = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = AXES_VERBOSE = False
AXES_CLIENT_IP_CALLABLE = "bulletin.accounts.throttle.client_address"
AXES_USERNAME_CALLABLE = "bulletin.accounts.throttle.client_name"
AXES_LOCKOUT_CALLABLE = "bulletin.accounts.throttle.locked_out"

LANGUAGE_CODE = DEFAULT_LANGUAGE
LANGUAGES = [("fr", "Français"), ("en", "English")]
LANGUAGE_COOKIE_AGE = 365 * 24 * 3600
TIME_ZONE = environment.time_zone()
USE_TZ = True

STATIC_URL = "/static/"
STATICFILES_DIRS = [("fonts", Path(font_source_sans_pro.__file__).with_name("files"))]
STATICFILES_FINDERS = [
    "django.contrib.staticfiles.finders.FileSystemFinder",
    "django.contrib.staticfiles.finders.AppDirectoriesFinder",
    "bulletin.web.static_files.VersionedFinder",
]
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
    "staticfiles": {"BACKEND": "bulletin.web.static_files.VersionedStorage"},
}
WHITENOISE_USE_FINDERS = True

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["bulletin.api.access.BearerToken"],
    "DEFAULT_PERMISSION_CLASSES": ["bulletin.api.access.HasAbility"],
    "DEFAULT_THROTTLE_CLASSES": ["bulletin.api.rate_limit.TokenRateLimit"],
    "DEFAULT_RENDERER_CLASSES": ["bulletin.api.json.ExactRenderer"],
    "DEFAULT_PARSER_CLASSES": [],
    "DEFAULT_CONTENT_NEGOTIATION_CLASS": "bulletin.api.json.OneAnswer",
    "DEFAULT_METADATA_CLASS": None,
    "DEFAULT_SCHEMA_CLASS": "bulletin.api.schema.Operation",
    "EXCEPTION_HANDLER": "bulletin.api.problems.handle",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "bulletin",
    "VERSION": __version__,
    "OAS_VERSION": "3.1.0",
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "POSTPROCESSING_HOOKS": ["bulletin.api.schema.finish"],
}

# With no broker, runs and their schedule are the work of a thread in `bulletin serve`.
REDIS_URL = os.environ.get("REDIS_URL", "")
NIGHTLY_AT = environment.time_of_day("BULLETIN_NIGHTLY_AT", "03:00")
NIGHTLY_GRACE_MINUTES = environment.whole("BULLETIN_NIGHTLY_GRACE_MINUTES", 120, most=1440)
RUN_DAYS = environment.whole("BULLETIN_RUN_DAYS", 3, most=31)
RUN_KEEP_DAYS = environment.whole("BULLETIN_RUN_KEEP_DAYS", 30, most=3650)
RUN_CHUNK_TRAINS = environment.whole("BULLETIN_RUN_CHUNK_TRAINS", 1000, most=10_000)
RUN_TICK_SECONDS = environment.whole("BULLETIN_RUN_TICK_SECONDS", 15, most=3600)
RUN_RECOVERY_SECONDS = environment.whole("BULLETIN_RUN_RECOVERY_SECONDS", 30, most=3600)

EMAIL_HOST = os.environ.get("BULLETIN_SMTP_HOST", "")
EMAIL_PORT = environment.whole("BULLETIN_SMTP_PORT", 587, most=65_535)
EMAIL_HOST_USER = os.environ.get("BULLETIN_SMTP_USER", "")
EMAIL_HOST_PASSWORD = os.environ.get("BULLETIN_SMTP_PASSWORD", "")
_SMTP_SECURITY = environment.choice("BULLETIN_SMTP_SECURITY", "starttls", "tls", "none")
EMAIL_USE_TLS, EMAIL_USE_SSL = _SMTP_SECURITY == "starttls", _SMTP_SECURITY == "tls"
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = os.environ.get("BULLETIN_MAIL_FROM") or f"bulletin@{urlsplit(PUBLIC_URL).hostname or 'localhost'}"
DIGEST_TO = os.environ.get("BULLETIN_DIGEST_TO", "").replace(",", " ").split()
DIGEST_LANGUAGE = environment.choice("BULLETIN_DIGEST_LANGUAGE", "fr", "en")

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"lines": {"()": logs.FORMATTERS[environment.log_format()]}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "lines"}},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "bulletin.requests": {"level": "INFO" if os.environ.get("BULLETIN_LOG_REQUESTS") == "1" else "WARNING"},
        "bulletin.sign_ins": {"level": "INFO"},
        # It would say again what `bulletin.sign_ins` does.
        "axes": {"level": "ERROR"},
        # It warns whenever a request waits for a thread.
        "waitress.queue": {"level": "ERROR"},
    },
    "root": {"handlers": ["stderr"], "level": "WARNING"},
}

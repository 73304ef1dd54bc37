"""Talking to the provider: where to send someone, and who it says has come back."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import quote, urlencode

import jwt
import requests
from django.core.cache import cache
from django.core.exceptions import SuspiciousOperation
from django.http import HttpRequest
from django.urls import reverse
from mozilla_django_oidc.auth import OIDCAuthenticationBackend
from mozilla_django_oidc.utils import generate_code_challenge
from pydantic import BaseModel

from bulletin.accounts.models import Cause
from bulletin.accounts.oidc.configuration import Configuration, is_secure

Claims = dict[str, Any]

CALLBACK = "accounts:oidc-callback"
TIMEOUT_SECONDS = 3
# So that people who try again and again don't hold every thread, which those with a password need.
REST_SECONDS = 10
CLOCKS_MAY_DIFFER_SECONDS = 60
# Public keys only: never "none", and never the secret that this site holds too.
ALGORITHMS = [f"{family}{bits}" for family in ("RS", "PS", "ES") for bits in (256, 384, 512)]

_IS_DOWN = "oidc-provider-is-down"


class SignOnError(Exception):
    """`cause` is for the person and the site's log, and `detail` for the server's."""

    def __init__(self, cause: Cause, detail: str, username: str = "") -> None:
        super().__init__(detail)
        self.cause, self.detail, self.username = cause, detail, username


def _random() -> str:
    return secrets.token_urlsafe(32)


@dataclass(frozen=True)
class Attempt:
    """What ties the provider's answer to the browser that asked for it."""

    next: str
    state: str = field(default_factory=_random)
    nonce: str = field(default_factory=_random)
    verifier: str = field(default_factory=_random)


class _Discovery(BaseModel):
    issuer: str
    authorization_endpoint: str
    token_endpoint: str
    jwks_uri: str
    userinfo_endpoint: str | None = None
    token_endpoint_auth_methods_supported: list[str] = ["client_secret_basic"]


def authorization_address(request: HttpRequest, configuration: Configuration, attempt: Attempt, *, afresh: bool) -> str:
    """With `afresh`, the provider is to ask who is there, even if it remembers someone."""
    with _asking():
        endpoint = _discover(configuration).authorization_endpoint
    query = {
        "response_type": "code",
        "client_id": configuration.client_id,
        "redirect_uri": request.build_absolute_uri(reverse(CALLBACK)),
        "scope": configuration.scopes,
        "state": attempt.state,
        "nonce": attempt.nonce,
        "code_challenge": generate_code_challenge(attempt.verifier, "S256"),
        "code_challenge_method": "S256",
        **({"prompt": "login"} if afresh else {}),
    }
    return f"{endpoint}{'&' if '?' in endpoint else '?'}{urlencode(query)}"


def verified_claims(request: HttpRequest, configuration: Configuration, attempt: Attempt) -> Claims:
    """Trade the request's code for what the provider says of the person."""
    with _asking():
        exchange = _Exchange(configuration, _discover(configuration))
        claims: Claims | None = exchange.authenticate(request, nonce=attempt.nonce, code_verifier=attempt.verifier)
    if claims is None:
        raise SignOnError(Cause.BAD_ANSWER, "the user information failed its checks")
    return claims


def groups_in(claims: Claims, name: str) -> list[str] | None:
    """None where the claim is missing. Dots lead into a claim, unless one has the whole name."""
    found: Any = claims
    for key in [name] if name in claims else name.split("."):
        found = found.get(key) if isinstance(found, dict) else None
    if found is None:
        return None
    return [group for group in (found if isinstance(found, list) else [found]) if isinstance(group, str)]


@contextmanager
def _asking() -> Iterator[None]:
    if cache.get(_IS_DOWN):
        raise SignOnError(Cause.PROVIDER_DOWN, "it did not answer a moment ago")
    try:
        yield
    except (requests.ConnectionError, requests.Timeout) as error:
        cache.set(_IS_DOWN, True, REST_SECONDS)
        raise SignOnError(Cause.PROVIDER_DOWN, str(error)) from None
    except requests.HTTPError as error:
        is_down = error.response is not None and error.response.status_code >= 500
        raise SignOnError(Cause.PROVIDER_DOWN if is_down else Cause.BAD_ANSWER, str(error)) from None
    except (requests.RequestException, jwt.PyJWTError, SuspiciousOperation, ValueError) as error:
        raise SignOnError(Cause.BAD_ANSWER, str(error)) from None
    except (KeyError, TypeError, AttributeError) as error:
        # The library takes the shape of the provider's JSON on trust.
        raise SignOnError(Cause.BAD_ANSWER, f"malformed answer: {error!r}") from None


def _discover(configuration: Configuration) -> _Discovery:
    """Asked each time, so that a provider that is down is met here, and not as the browser's own error page."""
    response = requests.get(f"{configuration.issuer}/.well-known/openid-configuration", timeout=TIMEOUT_SECONDS)
    response.raise_for_status()
    found = _Discovery.model_validate_json(response.content)
    if found.issuer.rstrip("/") != configuration.issuer:
        raise ValueError(f"the provider names itself {found.issuer}, not {configuration.issuer}")
    for address in (found.authorization_endpoint, found.token_endpoint, found.jwks_uri, found.userinfo_endpoint):
        if address is not None and not is_secure(address):
            raise ValueError(f"{address} is not an https address")
    return found


class _Exchange(OIDCAuthenticationBackend):  # type: ignore[misc]
    """The library's code flow, on discovered addresses and with the checks that it leaves out. It gives claims."""

    def __init__(self, configuration: Configuration, discovery: _Discovery) -> None:
        self.configuration, self.discovery = configuration, discovery
        is_basic = "client_secret_basic" in discovery.token_endpoint_auth_methods_supported
        secret = configuration.client_secret
        self.options = {
            "OIDC_OP_TOKEN_ENDPOINT": discovery.token_endpoint,
            "OIDC_OP_USER_ENDPOINT": discovery.userinfo_endpoint,
            "OIDC_OP_JWKS_ENDPOINT": discovery.jwks_uri,
            "OIDC_RP_CLIENT_ID": configuration.client_id,
            # OAuth has the secret escaped in that header, and the library doesn't do it.
            "OIDC_RP_CLIENT_SECRET": quote(secret, safe="") if is_basic else secret,
            "OIDC_TOKEN_USE_BASIC_AUTH": is_basic,
            # This only sends the library to the provider's keys: `ALGORITHMS` says which will do.
            "OIDC_RP_SIGN_ALGO": "RS256",
            "OIDC_AUTHENTICATION_CALLBACK_URL": CALLBACK,
            "OIDC_TIMEOUT": TIMEOUT_SECONDS,
        }
        super().__init__()

    def get_settings(self, name: str, default: object = None) -> object:
        return self.options.get(name, default)

    def retrieve_matching_jwk(self, token: str) -> jwt.PyJWK:
        """The library's fails on a token that names no key, which a provider with a single key may send."""
        header = jwt.get_unverified_header(token)
        if header["alg"] not in ALGORITHMS:
            raise ValueError(f"the token is signed with {header['alg']}, not with a public key")
        response = requests.get(self.discovery.jwks_uri, timeout=TIMEOUT_SECONDS)
        response.raise_for_status()
        for key in response.json()["keys"]:
            is_named = "kid" not in header or header["kid"] == key.get("kid")
            if is_named and key.get("use", "sig") == "sig" and key.get("alg", header["alg"]) == header["alg"]:
                return jwt.PyJWK(key, header["alg"])
        raise ValueError("the provider doesn't publish the key that signed the token")

    def get_payload_data(self, token: str, key: jwt.PyJWK) -> Claims:
        client_id = self.configuration.client_id
        claims = jwt.decode(
            token,
            key,
            ALGORITHMS,
            options={"require": ["sub", "exp", "iat"]},
            issuer=self.discovery.issuer,
            audience=client_id,
            leeway=CLOCKS_MAY_DIFFER_SECONDS,
        )
        if claims.get("azp", claims["aud"]) not in (client_id, [client_id]):
            raise ValueError("the token was issued to another client")
        if not (0 < len(claims["sub"]) <= 255 and claims["sub"].isprintable()):
            raise ValueError("the subject is empty, too long or unprintable")
        return claims

    def get_or_create_user(self, access_token: str, id_token: str, payload: Claims) -> Claims:
        """Some providers keep the groups or the name out of the token."""
        if self.discovery.userinfo_endpoint is None:
            return payload
        if groups_in(payload, self.configuration.groups_claim) is None:
            return self._with_userinfo(access_token, id_token, payload)
        if "name" not in payload:
            # Nobody is kept out for want of a name.
            with suppress(requests.RequestException, jwt.PyJWTError):
                return self._with_userinfo(access_token, id_token, payload)
        return payload

    def _with_userinfo(self, access_token: str, id_token: str, payload: Claims) -> Claims:
        more = self.get_userinfo(access_token, id_token, payload)
        if more["sub"] != payload["sub"]:
            raise ValueError("the user information is about another subject")
        return {**more, **payload}

"""An OpenID Connect provider on loopback, which a test can watch and make misbehave."""

import base64
import hashlib
import re
import threading
from contextlib import contextmanager
from urllib.parse import parse_qsl, urlsplit

import flask
import jwt
import oidc_provider_mock
import requests
from django.test import Client
from oidc_provider_mock._storage import storage
from werkzeug.serving import make_server

from tests.support.people import IN_ENGLISH


class Provider:
    def __init__(self):
        self.app = oidc_provider_mock.app(require_client_registration=True, require_nonce=True)
        self.app.before_request(self._check_pkce)
        self.app.after_request(self._alter)
        self.server = make_server("127.0.0.1", 0, self.app, threaded=True)
        self.url = f"http://127.0.0.1:{self.server.server_port}"
        self.behave()

    def behave(self):
        self.answers = {}
        """By path: a function from the JSON that it would answer to what it answers instead."""
        self.token_claims = {}
        """Replace those of the ID token. None removes one."""
        self.sign = None
        self.asked = {}

    @contextmanager
    def running(self):
        thread = threading.Thread(target=self.server.serve_forever, args=[0.05])
        thread.start()
        try:
            yield self
        finally:
            self.server.shutdown()
            thread.join()

    def register(self, site, method="client_secret_basic"):
        """The environment of a site that is its client."""
        wanted = {"redirect_uris": [f"{site}/accounts/oidc/callback/"], "token_endpoint_auth_method": method}
        client = requests.post(f"{self.url}/oauth2/clients", json=wanted, timeout=30).json()
        return {"ISSUER": self.url, "CLIENT_ID": client["client_id"], "CLIENT_SECRET": client["client_secret"]}

    def knows(self, subject, **claims):
        requests.put(f"{self.url}/users/{subject}", json=claims, timeout=30).raise_for_status()

    def way_back(self, browser, subject, next_address="", **form):
        """Leave the site and sign in here. It gives the address that the browser is sent back to."""
        there = browser.get("/accounts/oidc/", {"next": next_address}).url
        assert there.startswith(self.url)
        answer = requests.post(there, {"sub": subject, **form}, allow_redirects=False, timeout=30)
        return answer.headers["Location"]

    def sign_in(self, subject, next_address="", browser=None, **claims):
        """The site's last answer, whose `client` is the browser."""
        self.knows(subject, **claims)
        browser = browser or Client(headers=IN_ENGLISH)
        return browser.get(self.way_back(browser, subject, next_address))

    def _check_pkce(self):
        """The mock ignores it."""
        if flask.request.path == "/oauth2/authorize":
            self.asked = dict(parse_qsl(urlsplit(flask.request.url).query))
        if flask.request.path == "/oauth2/token":
            digest = hashlib.sha256(flask.request.form["code_verifier"].encode()).digest()
            proof = base64.urlsafe_b64encode(digest).decode().rstrip("=")
            if (self.asked["code_challenge_method"], self.asked["code_challenge"]) != ("S256", proof):
                return {"error": "invalid_grant"}, 400
        return None

    def _alter(self, response):
        path = flask.request.path
        if path == "/oauth2/token" and (self.token_claims or self.sign):
            response = flask.jsonify({**response.json, "id_token": self._altered(response.json["id_token"])})
        if path in self.answers:
            response = flask.make_response(self.answers[path](response.json))
        if response.mimetype == "text/html":
            # Its pages would fetch a style sheet from the internet.
            response.set_data(re.sub(rb"<link[^>]*>", b"", response.get_data()))
        return response

    def _altered(self, token):
        claims = jwt.decode(token, options={"verify_signature": False}) | self.token_claims
        claims = {name: value for name, value in claims.items() if value is not None}
        header = {"kid": storage.jwk.as_dict()["kid"]}
        key, algorithm = self.sign or (storage.jwk.as_pem(is_private=True), "RS256")
        return jwt.encode(claims, key, algorithm, header)

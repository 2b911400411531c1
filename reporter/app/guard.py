"""Lets through only the requests of the page that was opened by the printed URL."""

import secrets
from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

_REFUSAL = b"Open the address that `reporter serve` printed."


class Guard:
    """The token leads every path. A cookie would go to any other server on this machine too."""

    def __init__(self, app: WSGIApplication, token: str) -> None:
        self._app, self._token = app, token

    def __call__(self, environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        given, _, rest = environ.get("PATH_INFO", "").removeprefix("/").partition("/")
        if not (secrets.compare_digest(given.encode(), self._token.encode()) and _is_own(environ)):
            start_response("403 Forbidden", [("Content-Type", "text/plain")])
            return [_REFUSAL]
        return self._app(
            environ | {"SCRIPT_NAME": f"/{given}", "PATH_INFO": f"/{rest}"}, start_response
        )


def _is_own(environ: WSGIEnvironment) -> bool:
    """Another Host is a site whose name was pointed here; another Origin, a site's own request."""
    host, port = environ.get("HTTP_HOST", ""), environ["SERVER_PORT"]
    ports = (f":{port}", *[""] * (port == "80"))
    is_local = host in (name + one for name in ("127.0.0.1", "localhost") for one in ports)
    return is_local and environ.get("HTTP_ORIGIN") in (None, f"http://{host}")

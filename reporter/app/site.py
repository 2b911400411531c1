"""What all pages share: the language, the frame, the headers, and how a failure is told."""

from collections.abc import Iterator
from contextlib import contextmanager

from flask import Blueprint, Response, abort, current_app, redirect, request, url_for
from werkzeug.exceptions import HTTPException
from werkzeug.wrappers import Response as Reply

from reporter.app.workspace import Workspace
from reporter.base.resources import TEMPLATES
from reporter.errors import BuildError, InputError
from reporter.render.embed import FONTS
from reporter.render.languages import ENGLISH, formats_in, languages
from reporter.render.pages import render_fragment

pages = Blueprint("site", __name__)

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; font-src 'self'; img-src data:;"
    " connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
_FILES = {
    "app.css": ("text/css", [TEMPLATES / "styles/common.css", TEMPLATES / "app/app.css"]),
    "app.js": ("text/javascript", [TEMPLATES / "app/app.js"]),
    **{font.name: ("font/ttf", [font]) for font in FONTS.glob("*.ttf")},
}


def workspace() -> Workspace:
    space: Workspace = current_app.config["WORKSPACE"]
    return space


@contextmanager
def working() -> Iterator[Workspace]:
    """One request at a time reads or changes the folder."""
    with workspace().lock:
        yield workspace()


def language() -> str:
    chosen = request.cookies.get("reporter_language")
    preferred = request.accept_languages.best_match(languages(), ENGLISH)
    return chosen if chosen and chosen in languages() else preferred


def page(template: str, **context: object) -> str:
    """`r` is the results or the summary that its words speak of."""
    space = workspace()
    news, space.news = space.news, []
    shared = {
        "r": None,
        "url": url_for,
        "here": request.endpoint,
        "path": request.full_path if request.method == "GET" else "/",
        "languages": {
            code: formats_in(code).locale.get_language_name(code) for code in languages()
        },
        "is_new": space.is_new,
        "news": news,
    }
    return render_fragment(f"app/{template}.html", shared | context, language())


def go(endpoint: str, **values: object) -> Reply:
    return redirect(url_for(endpoint, **values), 303)  # type: ignore[arg-type]


@pages.post("/language")
def choose_language() -> Reply:
    reply = redirect(f"{request.script_root}/{request.form.get('path', '').lstrip('/')}", 303)
    if (code := request.form.get("code")) in languages():
        reply.set_cookie("reporter_language", str(code), max_age=400 * 86_400, samesite="Strict")
    return reply


@pages.get("/static/<name>")
def static(name: str) -> Response:
    kind, paths = _FILES.get(name) or abort(404)
    data = b"".join(path.read_bytes() for path in paths)
    return Response(data, mimetype=kind, headers={"Cache-Control": "private, max-age=3600"})


@pages.after_app_request
def _with_headers(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", _POLICY)
    response.headers.setdefault("Cache-Control", "no-store")
    response.headers.update({"X-Content-Type-Options": "nosniff", "Referrer-Policy": "same-origin"})
    return response


@pages.app_errorhandler(Exception)
def _failed(error: Exception) -> tuple[str, int]:
    if isinstance(error, InputError):
        return page("failure", faults=error.faults, status=400, text=""), 400
    if isinstance(error, HTTPException):
        return page("failure", faults=(), status=error.code, text=""), error.code or 500
    if not isinstance(error, BuildError | OSError):
        current_app.logger.exception("An internal error")
    return page("failure", faults=(), status=500, text=f"{type(error).__name__}: {error}"), 500

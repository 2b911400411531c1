"""Starts the page's server, on this machine's loopback alone."""

import secrets
import webbrowser
from collections.abc import Callable
from pathlib import Path

from flask import Flask
from waitress.server import create_server

from reporter.app import archive_pages, month_pages, site, what_if_page
from reporter.app.guard import Guard
from reporter.app.workspace import Workspace
from reporter.errors import BuildError, Fault, InputError
from reporter.evidence.stored import refuse_inside_bundle
from reporter.load import size_limits
from reporter.load.files import SETTINGS_NAME


def create_app(folder: Path, token: str) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config.update(
        WORKSPACE=Workspace(folder),
        MAX_CONTENT_LENGTH=size_limits.UNPACKED_BYTES,
        MAX_FORM_PARTS=size_limits.FILES,
    )
    for pages in (site, month_pages, archive_pages, what_if_page):
        app.register_blueprint(pages.pages)
    app.wsgi_app = Guard(app.wsgi_app, token)  # type: ignore[method-assign]
    return app


def serve(folder: Path, port: int, tell: Callable[[str], object], *, open_browser: bool) -> None:
    """Until it is interrupted."""
    folder = (folder.parent if folder.name == SETTINGS_NAME else folder).resolve()
    if folder.is_file():
        raise InputError(
            Fault("usage", "this is a file.", "Name the project's folder.", str(folder))
        )
    refuse_inside_bundle(folder)
    folder.mkdir(parents=True, exist_ok=True)
    token = secrets.token_urlsafe(24)
    try:
        server = create_server(
            create_app(folder, token),
            host="127.0.0.1",
            port=port,
            threads=8,
            max_request_body_size=2 * size_limits.UNPACKED_BYTES,
        )
    except OSError as error:
        raise BuildError(f"Port {port} cannot be used: {error.strerror}. Give --port 0.") from None
    url = f"http://127.0.0.1:{server.effective_port}/{token}/"  # type: ignore[union-attr]
    tell(url)
    tell("Keep this window open while you work. Ctrl+C stops it; nothing is lost.")
    if open_browser:
        webbrowser.open(url)
    server.run()

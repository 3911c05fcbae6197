"""The browser application."""

import hashlib
from pathlib import Path

from starlette.responses import HTMLResponse, Response
from starlette.staticfiles import StaticFiles

import collab
from collab.i18n import LANGUAGES, LOCALE_NAME
from collab.server.http import access
from collab.server.http.access import Visitor
from collab.server.http.routing import Routes

routes = Routes()

# A wheel has the application inside the package. A checkout has it beside.
_PACKAGE = Path(collab.__file__).parent
WEB = _PACKAGE / "web" if (_PACKAGE / "web").is_dir() else _PACKAGE.parent / "web"

SCREENS = (
    *("", "sign-in", "sign-up", "setup", "join", "reset", "account", "admin", "help"),
    *("vocabularies", "new", "new/{job}", "reviews/{rest:path}"),
    *("forgotten", "confirm", "stop/{key}"),
)

# The routes for bots and reports refuse any other, so the page asks those for English instead.
_SERVER_LANGUAGES = " ".join(LANGUAGES)

_static = StaticFiles(directory=WEB)
# Not asked of the system: Windows' registry may call a script plain text, which a browser will not run.
_MEDIA_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}
_REVALIDATE = {"Cache-Control": "no-cache"}
_FOR_GOOD = {"Cache-Control": "public, max-age=31536000, immutable"}


async def application(visitor: Visitor) -> Response:
    """The application, which shows the screen that the address names."""
    page = (WEB / "index.html").read_text("utf-8")
    page = page.replace("{locales}", " ".join(_locales())).replace("{server_languages}", _SERVER_LANGUAGES)
    return HTMLResponse(page.replace('"/static/', f'"/static/@{_edition()}/'), headers=_REVALIDATE)


def _locales() -> list[str]:
    """The languages that the page has a file for."""
    return sorted(file.stem for file in (WEB / "locales").glob("*.json") if LOCALE_NAME.fullmatch(file.stem))


def _edition() -> str:
    """Changes with any file. Modules import by relative address, so a browser can keep every one of them."""
    stats = sorted((str(path), path.stat().st_mtime_ns, path.stat().st_size) for path in WEB.rglob("*.*"))
    return hashlib.sha256(repr(stats).encode()).hexdigest()[:12]


for screen in SCREENS:
    routes.get(f"/{screen}", access.anyone)(application)


@routes.get("/static/{path:path}", access.anyone)
async def static_file(visitor: Visitor) -> Response:
    """The application's scripts, styles and images."""
    path = visitor.path["path"]
    of_an_edition = path.startswith("@")
    response = await _static.get_response(
        path.partition("/")[2] if of_an_edition else path, visitor.connection.scope
    )
    if "Content-Type" in response.headers:
        response.headers["Content-Type"] = _MEDIA_TYPES.get(Path(path).suffix, "application/octet-stream")
    response.headers.update(_FOR_GOOD if of_an_edition else _REVALIDATE)
    return response

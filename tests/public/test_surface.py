import importlib
import re
from pathlib import Path
from typing import get_args

import pytest
from openapi_spec_validator import validate

from collab.server.http.problem import HttpCode
from collab.server.routes.openapi import openapi
from tests.public import surface

DOCS = Path(__file__).parents[2] / "docs"


def test_nothing_public_is_removed_or_changed():
    assert sorted(surface.promised() - surface.surface()) == []


def test_whatever_is_newly_public_is_written_down():
    assert sorted(surface.surface() - surface.promised()) == [], "run python -m tests.public.surface"


def test_the_routes_description_is_valid_openapi():
    validate(openapi())
    assert all(operation["summary"] for path in openapi()["paths"].values() for operation in path.values())


def undocumented(names, page):
    text = (DOCS / page).read_text(encoding="utf-8")
    return sorted(name for name in names if not re.search(rf"`{re.escape(name)}[` (]", text))


def test_the_docs_name_every_command_and_python_name():
    commands = {line for line in surface.commands() if re.fullmatch(r"collab \w+", line)}
    names = {name for module in surface.MODULES for name in importlib.import_module(module).__all__}
    assert undocumented(commands | names, "interface.md") == []


def test_the_docs_name_every_route_and_its_error_codes():
    paths = {path.removeprefix("/api/reviews/{review}") or path for path in openapi()["paths"]}
    assert undocumented(paths | set(get_args(HttpCode)), "http.md") == []


@pytest.mark.parametrize(
    "page", [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda page: page.name
)
def test_every_link_in_the_docs_leads_somewhere(page):
    text = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), flags=re.MULTILINE)
            assert anchor in {
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            }

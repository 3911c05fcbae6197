"""Every screen is accessible, fits its window and logs no error."""

import pytest

from tests.web.backstage import MODERATOR
from tests.web.browsing import PHONE
from tests.web.tour import Tour


@pytest.fixture(scope="module")
def tour(backstage, demo_records):
    return Tour(backstage, demo_records)


@pytest.mark.parametrize(
    "options",
    [{"color_scheme": "light"}, {"color_scheme": "dark", "viewport": PHONE, "locale": "pt-BR"}],
    ids=["desktop, light", "phone, dark, in Portuguese"],
)
def test_no_screen_has_a_serious_violation_or_scrolls_sideways(tour, backstage, visit, options):
    visitor, faults = visit(backstage.cookie(MODERATOR), **options), []
    for name in tour.screens(visitor):
        faults += visitor.serious_violations()
        if visitor.page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            faults.append(f"{name} scrolls sideways")
    assert faults == []


def test_the_ways_in_have_no_serious_violation(tour, backstage, visit):
    link = backstage.client().post(f"/api{tour.scene.page}/invitations", json={}).json()["link"]
    stranger = visit()
    for address in ("/", "/sign-up", link):
        assert stranger.open(address).serious_violations() == []

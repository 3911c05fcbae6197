"""How the application is served."""

import re

from collab.server.routes.pages import SCREENS, WEB


async def test_every_screen_is_served_under_a_policy_that_allows_only_our_own_files(server):
    http = await server.http()
    for screen in SCREENS:
        page = await http.get("/" + re.sub(r"\{.*\}", "anything", screen))
        assert 'id="app"' in page.text
        assert "default-src 'none'; script-src 'self';" in page.headers["Content-Security-Policy"]


async def test_the_files_that_the_page_names_can_be_kept_for_good_and_the_page_cannot(server):
    http = await server.http()
    page = await http.get("/")
    assert page.headers["Cache-Control"] == "no-cache"
    script = re.search(r'src="(.*?)"', page.text)[1]
    served = await http.get(script)
    assert served.content == (WEB / "main.js").read_bytes()
    assert "immutable" in served.headers["Cache-Control"]
    assert (await http.get(script.replace("main.js", "..%2Fpyproject.toml"))).status_code == 404

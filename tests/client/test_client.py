import asyncio

import pytest

from collab.client import Api, Client, Disconnected
from collab.errors import UserError
from collab.protocol.commands import Comment
from tests.servers import REVIEW


@pytest.mark.parametrize(
    "url",
    [
        "localhost:8000",
        "http://",
        "http://[",
        "http://localhost:80a",
        "http://localhost/#/x",
        "HTTP://localhost",
    ],
)
def test_malformed_address_is_refused(url):
    with pytest.raises(UserError, match="is not a server's address"):
        Api(url)


async def test_address_of_a_page_is_told_from_the_servers(server):
    await server.review(root="mod")
    with pytest.raises(Disconnected, match="without a page's path"):
        async with Client(f"{server.url}/reviews/{REVIEW}", REVIEW, await server.token("mod")):
            pass


async def test_commands_sent_together_under_one_id_each_get_their_own_answer(server):
    client = await server.review(root="mod")
    sending = (client.send(Comment(id="same", cluster="c8", text=text)) for text in ("One", "Two", "One"))
    first, other, repeat = await asyncio.gather(*sending, return_exceptions=True)
    assert other.code == "id_reused" and repeat.seq == first.seq

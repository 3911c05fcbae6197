"""Seating a bot in a review."""

import asyncio
import logging

from collab.bots.answering import keep_answering
from collab.bots.bot import Bot
from collab.bots.memory import Memory
from collab.bots.suggesting import Suggester
from collab.client import Client
from collab.errors import UserError

log = logging.getLogger(__name__)


async def take_part(bot: Bot, url: str, review: str, token: str) -> None:
    """Answer and suggest until cancelled. Raises `Disconnected` if the bot is put out, or cannot get in."""
    async with Client(url, review, token) as client:
        if (member := client.members.get(client.user)) is None:
            raise UserError(f"{client.user} moderates {review} but is not a member: use a bot's own token")
        log.info("%s is in group %s of %s. Its voice is %s.", client.user, member.group, review, member.voice)
        memory = Memory(client.user)
        tasks = [asyncio.create_task(keep_answering(bot, client, memory))]
        if getattr(bot.suggest, "__func__", None) is not Bot.suggest:
            tasks.append(asyncio.create_task(Suggester(bot, client, memory).run()))
        try:
            await asyncio.gather(*tasks)
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)

"""Choosing among media types or languages by an `Accept` or `Accept-Language` header."""

import re
from collections.abc import Iterable

_QUALITY = re.compile(r";\s*q=([01](?:\.\d*)?)")


def best_type(accept: str, offers: Iterable[str]) -> str | None:
    """The earliest of the offers that are liked most. None if the client takes none of them."""
    wishes = dict(_wishes(accept or "*/*"))

    def liking(offer: str) -> tuple[float, bool]:
        ranges = (offer, f"{offer.partition('/')[0]}/*", "*/*")
        return next((wishes[each] for each in ranges if each in wishes), 0), offer in wishes

    return max((offer for offer in offers if liking(offer)[0]), key=liking, default=None)


def best_language(accept: str, offers: Iterable[str]) -> str | None:
    wishes = sorted(_wishes(accept), key=lambda wish: -wish[1])
    languages = (tag.partition("-")[0] for tag, quality in wishes if quality)
    offered = set(offers)
    return next((language for language in languages if language in offered), None)


def _wishes(header: str) -> list[tuple[str, float]]:
    return [
        (wish.partition(";")[0].strip(), float(given[1]) if (given := _QUALITY.search(wish)) else 1)
        for wish in header.lower().split(",")
    ]

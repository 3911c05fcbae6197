"""A command on its way through a review's writer, and what its sender is told."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from collab.protocol import commands as c
from collab.protocol.messages import Ack, Error
from collab.protocol.refusal import Code, Refusal


class Answer(NamedTuple):
    """An `ack` or an `error`, ready to send."""

    json: str
    refused: Code | None = None

    @classmethod
    def of(cls, error: Error) -> "Answer":
        return cls(error.model_dump_json(), error.code)

    def ack(self) -> Ack:
        """For a command that the server sent in someone's name. Raises `Refusal`."""
        if self.refused:
            error = Error.model_validate_json(self.json)
            raise Refusal(error.code, error.message, error.cause)
        return Ack.model_validate_json(self.json)


@dataclass(frozen=True)
class Order:
    command: c.Command | c.Internal
    sender: str | None = None
    fingerprint: str = ""
    objection: Refusal | None = None
    """What the store has against it. It is told only to a sender whom the rules would have let through."""
    respond: Callable[[Answer], None] = lambda _: None

    @property
    def key(self) -> tuple[str, c.CommandId] | None:
        return (self.sender, self.command.id) if self.sender and isinstance(self.command, c.Request) else None

    def refusal(self, refusal: Refusal) -> Answer:
        id = self.command.id if isinstance(self.command, c.Request) else None
        return Answer.of(Error(id=id, code=refusal.code, message=refusal.message, cause=refusal.cause))

"""What members and moderators can ask of a review."""

import secrets
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import (
    AfterValidator,
    AwareDatetime,
    Field,
    StrictInt,
    StringConstraints,
    WithJsonSchema,
    model_validator,
)

from collab.kb.changes import MAX_BATCH, Change, Single
from collab.kb.ontology import ClusterId
from collab.kb.value import UNLESS_EMPTY, UNLESS_NULL, BaseIri, LanguageTag, Line, Prose, Statement, Value
from collab.protocol.state import ROOT, Rule, Stage, Verdict, Voice
from collab.text import clean

NAME_PATTERN = r"^[\p{L}\p{N}]([\p{L}\p{M}\p{N} ._@+-]{0,62}[\p{L}\p{M}\p{N}_])?$"
# The schema leaves the pattern out, because many validators cannot read \p{…}.
_NAME_SCHEMA = WithJsonSchema({"type": "string", "minLength": 1, "maxLength": 64})
# Composing can lengthen a name, so its length is checked again afterwards.
Name = Annotated[
    str, StringConstraints(pattern=NAME_PATTERN), AfterValidator(clean), Field(max_length=64), _NAME_SCHEMA
]
"""Of a user or a group: up to 64 letters and digits of any alphabet, with spaces and `._@+-` inside."""

CallId = Annotated[str, StringConstraints(max_length=20)]
CommandId: TypeAlias = Annotated[str, StringConstraints(min_length=1, max_length=128)] | StrictInt
StepIndex = Annotated[StrictInt, Field(ge=0, lt=MAX_BATCH)]
"""The place of a change in a batch, from 0."""

MAX_CHECKED_AT_ONCE = 5000


class Request(Value):
    id: CommandId = Field(default_factory=lambda: secrets.token_urlsafe(12))
    """Made up by the sender, and echoed in the answer. Sending an accepted command again repeats nothing."""


class Timed(Request):
    """A command that opens a call."""

    note: Prose = ""
    deadline: AwareDatetime | None = None
    silence_is_consent: bool = False
    """At the deadline, under `unanimous`, those who have not answered accept. For moderators."""

    @model_validator(mode="after")
    def _silence_needs_an_end(self) -> Self:
        if self.silence_is_consent and self.deadline is None:
            raise ValueError("silence_is_consent needs a deadline")
        return self


class Proposing(Timed):
    group: Name | None = None
    """The sender's own group, unless a moderator names one that they moderate."""
    local: bool = False
    """Keep the change in this group, without forwarding it."""
    revises: Annotated[CallId | None, UNLESS_NULL] = None
    """An earlier proposal that this is another version of. If that is still open, it is withdrawn."""


class Propose(Proposing):
    """Open a call on a change."""

    type: Literal["propose"] = "propose"
    change: Change


class Evaluate(Proposing):
    """Learn whether a change is admissible, and its patch, without opening anything."""

    type: Literal["evaluate"] = "evaluate"
    change: Change
    on_draft: bool = False
    """Test it on top of the sender's private draft."""


class Reply(Request):
    """Answer a call, or change an answer."""

    type: Literal["reply"] = "reply"
    call: CallId
    verdict: Verdict
    reason: Prose = ""
    change: Change | None = None
    """The counter-proposal of a challenge."""
    through: Annotated[Literal["rdf", "owl"] | None, UNLESS_NULL] = None
    """In accepting an agreement, also accept the later files made from its revision, up to this stage."""
    steps: Annotated[tuple[StepIndex, ...], Field(max_length=MAX_BATCH), UNLESS_EMPTY] = ()
    """In rejecting a batch, the only steps that one objects to."""
    nothing_wrong: Annotated[bool, UNLESS_EMPTY] = False
    """In abstaining, say that one has checked it and found no fault."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.steps and self.verdict != "reject":
            raise ValueError("only a rejection can name steps")
        if self.nothing_wrong and self.verdict != "abstain":
            raise ValueError("only an abstention can say nothing_wrong")
        if (self.verdict == "challenge") != (self.change is not None):
            raise ValueError("a challenge needs a change, and no other verdict takes one")
        if self.through and self.verdict != "accept":
            raise ValueError("only an acceptance can go through later stages")
        return self


class Withdraw(Request):
    """End one's own call, or as a moderator cancel any."""

    type: Literal["withdraw"] = "withdraw"
    call: CallId
    reason: Prose = ""


class Forward(Request):
    """Send a change that stayed local on to the parent."""

    type: Literal["forward"] = "forward"
    call: CallId
    """The call that accepted it in the subgroup."""


class Comment(Request):
    """Say something about one call, cluster or record."""

    type: Literal["comment"] = "comment"
    text: Statement
    call: CallId | None = None
    cluster: ClusterId | None = None
    record: str | None = None
    step: Annotated[StepIndex | None, UNLESS_NULL] = None
    """One step of the call's batch."""

    @model_validator(mode="after")
    def _about_one_thing(self) -> Self:
        if sum(subject is not None for subject in (self.call, self.cluster, self.record)) != 1:
            raise ValueError("a comment names exactly one of call, cluster and record")
        if self.step is not None and self.call is None:
            raise ValueError("a comment on a step names its call")
        return self


class Check(Request):
    """Mark clusters as checked, or take one's marks off them."""

    type: Literal["check"] = "check"
    clusters: Annotated[tuple[ClusterId, ...], Field(min_length=1, max_length=MAX_CHECKED_AT_ONCE)]
    checked: bool = True
    ahead: bool = False
    """One has seen them as one's own draft or proposal leaves them, so the marks outlive that change."""


class AddToDraft(Request):
    """Add a change to one's private draft."""

    type: Literal["draft"] = "draft"
    change: Single


class Discard(Request):
    """Take one change out of one's draft, or all of them."""

    type: Literal["discard"] = "discard"
    index: Annotated[int, Field(ge=0)] | None = None


class Redraft(Request):
    """Put some changes in the place of a stretch of one's draft. Either may be empty."""

    type: Literal["redraft"] = "redraft"
    changes: Annotated[tuple[Single, ...], Field(max_length=MAX_BATCH)] = ()
    start: Annotated[int, Field(ge=0)] | None = None
    """The index at which the stretch begins. Null for the end of the draft."""
    remove: Annotated[int, Field(ge=0)] = 0
    """How many changes it has."""
    keep_misfits: bool = False
    """Take the changes even if they do not fit, so that they can be mended in the draft."""


class Submit(Proposing):
    """Propose one's draft as a batch, and empty it."""

    type: Literal["submit"] = "submit"


class Ask(Timed):
    """As a moderator, ask a group to agree to its stage's file, or to propose what it would change."""

    type: Literal["ask"] = "ask"
    kind: Literal["agreement", "modification"]
    group: Name = ROOT


class Reopen(Request):
    """Take a group back to `xml`, toward its next release. On `root`, this also reopens a closed review."""

    type: Literal["reopen"] = "reopen"
    group: Name = ROOT


class Close(Request):
    """Cancel every open call and make the review read-only."""

    type: Literal["close"] = "close"


class Publish(Request):
    """Make one of the root's releases public, or private again."""

    type: Literal["publish"] = "publish"
    release: int
    public: bool = True
    names_people: bool = False
    """Whether the public provenance says who accepted each change."""


class Configure(Request):
    """Change the review's settings. What is left out stays."""

    type: Literal["configure"] = "configure"
    title: Line | None = None
    base: BaseIri | None = None
    open_to_requests: bool | None = None
    language: Annotated[LanguageTag | Literal[""] | None, UNLESS_NULL] = None
    """That of its labels. This and the rest are cleared by an empty text."""
    description: Annotated[Prose | None, UNLESS_NULL] = None
    publisher: Annotated[Line | Literal[""] | None, UNLESS_NULL] = None
    licence: Annotated[Line | Literal[""] | None, UNLESS_NULL] = None


class CreateGroup(Request):
    """Make a subgroup."""

    type: Literal["create_group"] = "create_group"
    group: Name
    parent: Name = ROOT
    rule: Rule = "unanimous"


class RemoveGroup(Request):
    """Remove a subgroup that has no members, moderators, subgroups or releases."""

    type: Literal["remove_group"] = "remove_group"
    group: Name


class SetRule(Request):
    """Choose how a group's next calls are decided."""

    type: Literal["set_rule"] = "set_rule"
    group: Name = ROOT
    rule: Rule


class SetPeriod(Request):
    """Give each of a group's next calls a deadline, at which silence counts."""

    type: Literal["set_period"] = "set_period"
    group: Name = ROOT
    seconds: Annotated[float, Field(gt=0, le=366 * 86400)] | None
    """Null for no period."""
    silence_is_consent: bool = False


class SetDeadline(Request):
    """As a moderator, give an open call a deadline, or put its deadline off."""

    type: Literal["set_deadline"] = "set_deadline"
    call: CallId
    deadline: AwareDatetime
    silence_is_consent: bool = False


class Away(Request):
    """Say that one is not to be awaited for a while."""

    type: Literal["away"] = "away"
    until: AwareDatetime | None
    """Null on coming back early."""


class Subscribe(Request):
    """Enrol a user in a group, move them to it, or change their voice."""

    type: Literal["subscribe"] = "subscribe"
    user: Name
    group: Name = ROOT
    voice: Voice | None = None
    """Left out, a new member's is `binding` and anyone else keeps theirs."""
    bot: bool = False
    """Added by the server."""


class Unsubscribe(Request):
    """Leave, or as a moderator remove a member."""

    type: Literal["unsubscribe"] = "unsubscribe"
    user: Name
    group: Name | None = None


class Register(Request):
    """As an outsider, ask a group to let one join."""

    type: Literal["register"] = "register"
    group: Name = ROOT
    note: Prose = ""


class Appoint(Request):
    """Make a user a moderator of a group."""

    type: Literal["appoint"] = "appoint"
    user: Name
    group: Name = ROOT


class Dismiss(Request):
    """Take a group from one of its moderators."""

    type: Literal["dismiss"] = "dismiss"
    user: Name
    group: Name = ROOT
    bots: Annotated[tuple[str, ...], UNLESS_EMPTY] = ()
    """The review's bot accounts. Added by the server."""


class Expire(Value):
    """From the server's clock: settle the calls whose deadline has come."""

    calls: tuple[str, ...] | None = None
    """Only these, if given."""


class InstallModerator(Value):
    """From the operator, who needs nobody's leave: make a user a moderator of `root`."""

    user: str


class FinishTranslation(Value):
    """From a translation job: its files by name, or why there are none."""

    group: str
    stage: Stage
    revision: int
    files: dict[str, str] = {}
    failure: str = ""


Public: TypeAlias = (
    Propose
    | Reply
    | Withdraw
    | Forward
    | Comment
    | Check
    | Ask
    | Reopen
    | Close
    | Publish
    | Configure
    | CreateGroup
    | RemoveGroup
    | SetRule
    | SetPeriod
    | SetDeadline
    | Away
    | Subscribe
    | Unsubscribe
    | Register
    | Appoint
    | Dismiss
)
"""The commands whose effect is in the shared log."""

Private: TypeAlias = Evaluate | AddToDraft | Discard | Redraft | Submit
"""The commands that involve the sender's draft."""

Internal: TypeAlias = Expire | FinishTranslation | InstallModerator

Command: TypeAlias = Annotated[Public | Private, Field(discriminator="type")]

"""Builds a record from a source's values. Every format's values are cleaned and put in their fields here."""

import hashlib
import json
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, TypeAlias, get_origin

from collab.kb import personal_details
from collab.kb.record import Record
from collab.metadata.fields import controlled_values, subjects
from collab.metadata.fields.controlled_values import CONTROLLED, DRIVER_BY_SNRD, PLACEHOLDERS, ROLES
from collab.metadata.fields.dates import is_ambiguous, iso_date
from collab.metadata.fields.language_codes import language_code, language_tag, languages_in
from collab.metadata.fields.text_repair import clean_text, is_clean_line
from collab.metadata.fields.urls import best_address, eprints_page, is_file_address, is_web_address
from collab.metadata.report import Report, note_unread

Fields: TypeAlias = dict[str, Any]
"""A record as a plain dictionary, which is far cheaper to spool than a `Record`."""

REPEATABLE = frozenset(
    name for name, field in Record.model_fields.items() if get_origin(field.annotation) is tuple
)
TAGGED = frozenset({"other_titles", "keywords", "abstracts"})
AGENTS = frozenset({"creators", "contributors"})
DATES = frozenset({"published", "defended", "embargo_end"})
PROSE = frozenset({"abstracts", "description", "table_of_contents", "notes"})

MADE_IDENTIFIER = "urn:collab:record:"
CARRIED_IDENTIFIER = "urn:collab:id:"
"""The prefix of a record's own identifier when it is written among its others, with no OAI-PMH header."""

LEFT_OUT = "left_out"
"""The key, among the fields of an entry that is not to be kept, of the oddity that says why."""

_NOT_WORKS = re.compile(
    "person|orgunit|project|funding|journal(?:volume|issue)?|equipment|event|researchgroup", re.I
)
_PROVENANCE = re.compile(
    r"(?:Submitted|Approved for entry into archive|Rejected|Item (?:withdrawn|reinstated)) by .{1,200}? on "
    r"[0-9]{4}-[0-9]{2}-[0-9]{2}T|Made available in DSpace on "
)
_MOMENT_OF_DEPOSIT = re.compile(r"[0-9-]{10}T(?!00:00:00)[0-9:.]{8,}Z")
_LANGUAGE_MARK = re.compile(r"\[(pt|en|es|fr|de|it)\] ")
_MAY_HOLD_DETAILS = personal_details.TEXT_FIELDS | {"description"}


class RecordBuilder:
    def __init__(self, report: Report, place: str, identifier: str = "") -> None:
        """`place` names the file and line in the report's examples. `identifier` is the header's."""
        self._report = report
        self._place = place
        self._fields: Fields = {"identifier": identifier} if identifier else {}
        self._seen: set[tuple[str, object]] = set()
        self._headings: set[str] = set()
        self._may_have_lists = False
        self._loose_orcids: list[tuple[str, str]] = []

    def note(self, oddity: str, value: str = "") -> None:
        self._report.note(oddity, f"{self._place}: {value}" if value else self._place)

    def note_unread(self, name: str) -> None:
        note_unread(self._report, self._place, name)

    def identify(self, identifier: str) -> None:
        """Take the source's own identifier, unless a header gave one."""
        if identifier := self._line(identifier):
            self._fields.setdefault("identifier", identifier)

    def leave_out(self, oddity: str) -> None:
        """Mark the entry as one that is counted and not kept."""
        self._fields[LEFT_OUT] = oddity

    def add(self, field: str, text: str, language: str = "", scheme: str = "") -> None:
        """Take one value, for a field of `Record`, a role, or one of the other readings of `ALSO_READ`.

        `scheme` is the one that the source gives a keyword or a code.
        """
        if field in _PEOPLE:
            self.add_agent(text, _PEOPLE[field])
            return
        if field == "ignored":
            return
        if not is_clean_line(text):
            text = clean_text(text, self.note)
            text = text if field in PROSE else " ".join(text.split())
        if field == "keywords" and not scheme and subjects.is_plain(text) and text not in PLACEHOLDERS:
            self._tagged(field, text, language)
            return
        if field in _MAY_HOLD_DETAILS:
            text = self._without_details(text)
        if not text or text in PLACEHOLDERS:
            return
        if text[0] == "[" and (mark := _LANGUAGE_MARK.match(text)):  # As PUC-Rio and so BDTD write it.
            text, language = text[mark.end() :].lstrip(), mark[1]
        if field in ("keywords", "classifications"):
            self._subject(field, text, language, scheme)
        elif parser := _PARSERS.get(field):
            parser(self, field, text, language)
        else:
            self._keep(field, text)

    def add_agent(self, name: str, role: str, affiliation: str = "", iri: str = "") -> None:
        """Take a creator, a publisher or a contributor, according to the role as the source spells it."""
        name, _, appended_id = self._line(name).partition("|||")  # LA Referencia's way to give an ORCID.
        if not name or name in PLACEHOLDERS:
            return
        role = controlled_values.role_named(self._line(role)) if role and role != "creator" else role
        if role == "publisher":
            self.add("publishers", name)
            return
        plain = personal_details.name_without_details(name)
        if not plain or (role and personal_details.names_a_detail(role)):
            self.add_detail(name, role)
            return
        if plain != name:
            self.note("personal-detail")
            appended_id = appended_id or _orcid_in(name)
        agent = {
            "name": plain.strip(),
            "role": "" if role == "creator" else role,
            "affiliation": affiliation and self._without_details(self._line(affiliation)),
            "iri": self._agent_iri(iri) or self._agent_iri(appended_id) if iri or appended_id else "",
        }
        self._append("creators" if role == "creator" else "contributors", agent, tuple(agent.values()))

    def add_detail(self, text: str, role: str = "") -> None:
        """Leave out a personal detail. An ORCID is kept for the person in `role`, if there is only one."""
        if role and (orcid := _orcid_in(text)):
            self._loose_orcids.append((role, orcid))
        elif text.strip() and text.strip() not in PLACEHOLDERS:
            self.note("personal-detail")

    def add_authority(self, key: str) -> None:
        """Take the key that ties a keyword to a scheme, if it means something outside its repository."""
        if (is_web_address(key) and not key.endswith(".pdf")) or re.fullmatch(r"[a-z]\w*:[\w.-]+", key):
            self.add("classifications", key)

    def finish(self) -> Fields:
        """Return the record's fields. There is an identifier only if the source gave one."""
        fields = self._fields
        if LEFT_OUT in fields:
            self.note(fields[LEFT_OUT])
            return fields
        if descriptions := fields.pop("description", None):
            if "abstracts" in fields:
                for description in descriptions:
                    self._keep("notes", description["value"])
            else:
                fields["abstracts"] = descriptions
        if "title" not in fields and "other_titles" in fields:
            first = fields["other_titles"].pop(0)
            fields["title"], fields["title_language"] = first["value"], first["language"]
        if "title" not in fields:
            self.note("no-title")
        self._choose_date(fields.pop("date", []))
        self._choose_type()
        self._choose_identifiers()
        if self._may_have_lists:
            self._split_keyword_lists()
        if self._loose_orcids:
            self._give_orcids()
        return fields

    def _line(self, text: str) -> str:
        return text if is_clean_line(text) else " ".join(clean_text(text, self.note).split())

    def _without_details(self, text: str) -> str:
        if (plain := personal_details.text_without_details(text)) != text:
            self.note("personal-detail")
        return plain

    def _agent_iri(self, text: str) -> str:
        text = self._line(text)
        if not is_web_address(text):
            return _orcid_in(text)
        if personal_details.is_profile_link(text):
            self.note("personal-detail")
            return ""
        return text

    def _append(self, field: str, value: object, identity: object) -> None:
        """Append a value to a repeatable field, unless one with the same `identity` is there."""
        if (field, identity) not in self._seen:
            self._seen.add((field, identity))
            self._fields.setdefault(field, []).append(value)

    def _keep(self, field: str, text: str) -> None:
        if field in REPEATABLE:
            self._append(field, text, text)
        elif self._fields.setdefault(field, text) != text:
            self.note("surplus-value", f"{field} {text}")

    def _tagged(self, field: str, text: str, language: str) -> None:
        self._append(field, {"value": text, "language": language and language_tag(language)}, text)

    def _title(self, field: str, text: str, language: str) -> None:
        if "title" not in self._fields:
            self._fields["title"] = text
            self._fields.setdefault("title_language", language_tag(language))
        elif text != self._fields["title"]:
            self._tagged("other_titles", text, language)

    def _title_language(self, field: str, text: str, language: str) -> None:
        self._fields[field] = language_tag(text)

    def _description(self, field: str, text: str, language: str) -> None:
        if not _PROVENANCE.match(text):  # Some repositories let it into `oai_dc`.
            self._tagged(field, text, language)

    def _entity_type(self, field: str, text: str, language: str) -> None:
        if _NOT_WORKS.fullmatch(text):
            self.leave_out("not-a-work")

    def _subject(self, field: str, text: str, language: str, scheme: str) -> None:
        found = (subjects.subjects_in if field == "keywords" else subjects.classified_as)(text, scheme)
        if found.codes or subjects.is_heading(text, scheme):
            self._headings.update(found.keywords)
        self._may_have_lists |= "," in text
        self._keep_subjects(found, language)

    def _keep_subjects(self, found: subjects.Subjects, language: str) -> None:
        for keyword in filter(None, found.keywords):
            self._tagged("keywords", keyword, language)
        for code in found.codes:
            self._append("classifications", code, code)

    def _languages(self, field: str, text: str, language: str) -> None:
        for name in languages_in(text):
            if code := language_code(name):
                self._keep(field, code)
            elif name.strip():
                self.note("unknown-language", name)

    def _date(self, field: str, text: str, language: str) -> None:
        if text.startswith(controlled_values.EMBARGO_END):
            field, text = "embargo_end", text.removeprefix(controlled_values.EMBARGO_END)
        if field == "defended" and _MOMENT_OF_DEPOSIT.fullmatch(text):  # DSpace calls that "accepted".
            return
        if not (date := iso_date(text)):
            self.note("unreadable-date", text)
            return
        if len(date) == 4 and is_ambiguous(text):
            self.note("ambiguous-date", text)
        if field == "date":
            self._fields.setdefault(field, []).append((":" in text, date))
        else:
            self._keep(field, date)

    def _controlled(self, field: str, text: str, language: str) -> None:
        if value := CONTROLLED[field].recognise(text):
            self._keep(field, value)
        else:
            self.note("unknown-value", f"{field} {text}")

    def _types(self, field: str, text: str, language: str) -> None:
        if version := controlled_values.VERSIONS.recognise(text):
            self._keep("version", version)
        elif text.startswith(controlled_values.AR_REPO) and (
            snrd := controlled_values.SNRD_TYPES.recognise(text)
        ):
            self._keep("snrd_type", snrd)
        else:
            self._keep(field, text)

    def _rights(self, field: str, text: str, language: str) -> None:
        if text.startswith(controlled_values.EMBARGO_END):
            self._date(field, text, language)
        elif access := controlled_values.ACCESS_RIGHTS.recognise(text):
            self._keep("access_rights", access)
            if text.endswith(")"):  # The remark may say for how long.
                self._keep("rights", text)
        elif not is_web_address(text) or self._fields.setdefault("licence", text) != text:
            self._keep("rights", text)

    def _url(self, field: str, text: str, language: str) -> None:
        if (
            not text.lower().startswith(("http://", "https://"))
            or self._fields.setdefault(field, text) != text
        ):
            self._keep("other_identifiers", text)

    def _choose_date(self, dates: list[tuple[bool, str]]) -> None:
        # DSpace lists the moments of deposit before the date of issue, which alone has no time of day.
        if dates and "published" not in self._fields:
            plain = (date for has_time, date in dates if not has_time)
            self._fields["published"] = next(plain, min(dates)[1])

    def _choose_type(self) -> None:
        fields = self._fields
        stated = (
            fields.get(name, "") for name in ("driver_type", "snrd_type", "degree_level", "degree_name")
        )
        fields.update(_controlled_types(tuple(fields.get("types", ())), *stated))

    def _choose_identifiers(self) -> None:
        fields = self._fields
        others = fields.pop("other_identifiers", [])
        carried = next((other for other in others if other.startswith((CARRIED_IDENTIFIER, "oai:"))), "")
        own = carried.removeprefix(CARRIED_IDENTIFIER)
        if own and fields.setdefault("identifier", own) == own:
            others.remove(carried)
        if "url" not in fields:
            page = "relations" in fields and eprints_page(
                fields["relations"], others, fields.get("identifier", "")
            )
            if page:
                fields["relations"].remove(page)
                self._redo_keywords(subjects.eprints_class)
            fields["url"] = page or best_address(others)
        elif is_file_address(fields["url"]):
            others.insert(0, fields["url"])
            fields["url"] = best_address(others) or fields["url"]
        fields["other_identifiers"] = [other for other in others if other != fields["url"]]

    def _split_keyword_lists(self) -> None:
        keywords = self._fields.get("keywords", ())
        # There may be a list in each language.
        is_alone = len(keywords) <= 2 and all("," in keyword["value"] for keyword in keywords)

        def split(keyword: str) -> subjects.Subjects:
            if "," not in keyword or keyword in self._headings:
                return subjects.Subjects((keyword,))
            return subjects.subjects_in(";".join(subjects.split_at_commas(keyword, is_alone=is_alone)))

        self._redo_keywords(split)

    def _redo_keywords(self, parse: Callable[[str], subjects.Subjects]) -> None:
        keywords = self._fields.pop("keywords", ())
        self._seen -= {("keywords", keyword["value"]) for keyword in keywords}
        for keyword in keywords:
            self._keep_subjects(parse(keyword["value"]), keyword["language"])

    def _give_orcids(self) -> None:
        for role in {role for role, _ in self._loose_orcids}:
            orcids = {orcid for owner, orcid in self._loose_orcids if owner == role}
            agents = self._fields.get("creators" if role == "creator" else "contributors", ())
            owners = [agent for agent in agents if role in ("creator", agent["role"])]
            if len(owners) == len(orcids) == 1:
                owners[0]["iri"] = owners[0]["iri"] or orcids.pop()
            else:
                self.note("personal-detail")


def _orcid_in(text: str) -> str:
    found = personal_details.ORCID.search(text)
    return f"https://orcid.org/{found[0]}" if found else ""


@lru_cache(maxsize=1024)
def _controlled_types(words: tuple[str, ...], driver: str, snrd: str, level: str, degree: str) -> Fields:
    """The DRIVER and SNRD types that a record's words for its type and its degree imply."""
    snrd = snrd or next(filter(None, map(controlled_values.SNRD_TYPES.recognise, words)), "")
    implied = [
        driver,
        *(controlled_values.DRIVER_TYPES.recognise(word) for word in words if word.startswith("info:")),
        *map(controlled_values.DRIVER_TYPES.recognise, words),
        DRIVER_BY_SNRD.get(snrd, ""),
        *map(controlled_values.DEGREE_LEVELS.recognise, (level, degree)),
    ]
    types = {"driver_type": driver} if (driver := next(filter(None, implied), "")) else {}
    # A bare word may match an SNRD type by chance, so it counts only where the DRIVER type agrees.
    return types | {"snrd_type": snrd} if snrd and DRIVER_BY_SNRD[snrd] == driver else types


_PEOPLE = {"creators": "creator", "contributors": "", **{role: role for role in ROLES}}
_PARSERS: dict[str, Callable[[RecordBuilder, str, str, str], None]] = {
    **dict.fromkeys(CONTROLLED, RecordBuilder._controlled),
    **dict.fromkeys((*DATES, "date"), RecordBuilder._date),
    **dict.fromkeys(("other_titles", "abstracts"), RecordBuilder._tagged),
    **dict.fromkeys(("rights", "licence"), RecordBuilder._rights),
    "title": RecordBuilder._title,
    "title_language": RecordBuilder._title_language,
    "description": RecordBuilder._description,
    "entity_type": RecordBuilder._entity_type,
    "languages": RecordBuilder._languages,
    "types": RecordBuilder._types,
    "url": RecordBuilder._url,
}
"""The method that parses a value, for each field that does not simply store its text."""


def made_identifier(fields: Fields) -> str:
    """An identifier for a record that has none: its handle, or else a digest of its main fields."""
    if re.search(r"//hdl\.handle\.net/|/handle/", url := fields.get("url", "")):
        return str(url)
    texts = [text["value"].split() for text in fields.get("abstracts", ())]
    names = [creator["name"] for creator in fields.get("creators", ())]
    content = [fields.get("title"), names, fields.get("published", "")[:4], url, texts]
    return MADE_IDENTIFIER + hashlib.sha256(json.dumps(content).encode()).hexdigest()[:16]


def findable_name(identifier: str, title: str) -> str:
    """What to call a record in a message: its identifier, and its title too if Collab made the identifier."""
    return f"{identifier} “{title[:80]}”" if title and identifier.startswith(MADE_IDENTIFIER) else identifier

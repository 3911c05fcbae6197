"""The pages on which a visitor browses and searches a release. They need no script."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple, Self
from urllib.parse import urlencode

from jinja2 import Environment, PackageLoader, StrictUndefined

from collab import i18n
from collab.kb.ontology import Imprint
from collab.protocol.state import ROOT
from collab.publish import display_names
from collab.publish.comparison import compare
from collab.publish.record_search import RecordSearch
from collab.publish.release_index import ReleasedRecord, ReleaseIndex
from collab.publish.shown_record import ShownRecord, cited, is_web_address, linked
from collab.publish.shown_subject import ShownSubject, scheme_description
from collab.publish.year_chart import bars, span_name
from collab.translate import iris
from collab.translate.skos_writer import is_bare_top

PAGE_SIZE = 25
SUBJECTS_PER_PAGE = 60
STYLESHEET = files(__package__).joinpath("templates", "release.css")
STYLESHEET_URL = "/id/release.css"

_SUBJECTS_ABOVE_RECORDS = 9
_MAX_LISTED = 100
"""Of one kind of link or note on a subject's page. Its RDF has them all."""
_templates = Environment(
    loader=PackageLoader(__package__),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_templates.tests["web_address"] = is_web_address
_templates.globals |= {
    "iris": iris,
    "languages": i18n.LANGUAGES,
    "language_name": i18n.language_name,
    "max_listed": _MAX_LISTED,
    "names": display_names,
    "stylesheet": STYLESHEET_URL,
}


class _PageLocaliser(i18n.Localiser):
    def number(self, number: float, pattern: str | None = None) -> str:
        """Where a language groups digits with a full stop, use a narrow space. Pages show no fractions."""
        return super().number(number, pattern).replace(".", "\u202f")


class _Paged(NamedTuple):
    """One page of a list."""

    shown: Sequence[Any]
    total: int
    page: int
    size: int

    @classmethod
    def of(cls, items: Sequence[Any], page: int, size: int) -> Self:
        return cls(items[(page - 1) * size : page * size], len(items), page, size)

    @property
    def pages(self) -> int:
        return max(-(-self.total // self.size), 1)

    @property
    def nearby(self) -> list[int]:
        """The pages to link to: the first, the last, and those around this one."""
        around = range(max(self.page - 1, 1), min(self.page + 1, self.pages) + 1)
        return sorted({1, *around, self.pages})


@dataclass(frozen=True)
class Pages:
    index: ReleaseIndex
    review: str
    site_url: str
    language: str
    keeps_language: bool
    """Whether the visitor chose the language, so that links must carry it."""
    is_public: bool

    def home(self, downloads: Sequence[str], subjects_page: int = 1) -> str:
        about, t = self.index.about, _PageLocaliser(self.language)
        title = f"{about.title} ({t.gettext('Release {number}', number=about.number)})"
        publisher, year = self._imprint.publisher, f"({about.at.year})"
        sentences = [f"{publisher} {year}", title] if publisher else [title, year]
        return self._render(
            "home",
            "",
            {"subjects": subjects_page},
            subjects=_Paged.of(self.index.main_subjects, subjects_page, SUBJECTS_PER_PAGE),
            bars=bars(self.index.by_year()),
            citation=cited(sentences, f"{self.site_url}/id/{self.review}/"),
            description=scheme_description(self.index.header, self.index.language, self.language),
            downloads=downloads,
        )

    def cluster(self, id: str, page: int, subjects_page: int = 1, years: range = range(0)) -> str:
        """`years`, if there are any, choose among its records."""
        index, path = self.index, f"cluster/{id}"
        if id in index.retired:
            return self._render("retired", path, {}, retired=index.retired[id])
        branch = index.branches[id]
        # An unnamed top cluster has the front page, so its own page lists only the records with no subject.
        is_stray = is_bare_top(branch.cluster)
        within = branch.own if is_stray else branch.whole
        numbers = _Paged.of(index.of_years(years, within) if years else within, page, PAGE_SIZE)
        shows_narrower = branch.cluster.level and page == 1 and not years
        narrower = branch.children + branch.further_children if shows_narrower else []
        year = span_name(years) if years else ""
        return self._render(
            "cluster",
            path,
            {"page": page, "subjects": subjects_page, "year": year},
            branch=branch,
            is_stray=is_stray,
            subject=ShownSubject(branch.cluster, index.language, self.language),
            subjects=_Paged.of(narrower, subjects_page, SUBJECTS_PER_PAGE),
            records=numbers._replace(shown=index.read(numbers.shown)),
            bars=[] if is_stray else bars(index.by_year(id)),
            years=years,
            year=year,
        )

    def record(self, held: ReleasedRecord) -> str:
        return self._render("record", f"record/{iris.record_key(held.record.identifier)}", {}, held=held)

    def search(self, words: RecordSearch, typed: str, cluster: str, page: int, subjects_page: int = 1) -> str:
        index = self.index
        within = index.branches[cluster].whole if cluster else range(index.size)
        total, records = words.find(typed, within, (page - 1) * PAGE_SIZE, PAGE_SIZE)
        found = index.search_clusters(typed) if page == 1 and not cluster else []
        return self._render(
            "search",
            "search",
            {"q": typed, "cluster": cluster, "page": page, "subjects": subjects_page},
            typed=typed,
            within=cluster,
            subjects=_Paged.of(found, subjects_page, _SUBJECTS_ABOVE_RECORDS if total else SUBJECTS_PER_PAGE),
            records=_Paged(records, total, page, PAGE_SIZE),
        )

    def link(self, path: str = "", **query: object) -> str:
        query = {"language": self.language if self.keeps_language else ""} | query
        given = {name: value for name, value in query.items() if value and value != 1}
        return f"/id/{self.review}/{path}" + (f"?{urlencode(given)}" if given else "")

    @property
    def _imprint(self) -> Imprint:
        return self.index.header.imprint or Imprint()

    def _render(self, template: str, path: str, query: dict[str, object], **values: Any) -> str:
        """`path` and `query` are the page's own address, from which `here` makes others."""
        index, language = self.index, self.language
        return _render(
            template,
            language,
            index=index,
            imprint=self._imprint,
            licence=linked(self._imprint.licence),
            link=self.link,
            here=lambda **changes: self.link(path, **query | changes),
            as_data=lambda syntax: self.link(path, format=syntax, language=""),
            label=partial(index.label, language=language),
            term=partial(index.term, language=language),
            heading=partial(index.heading, language=language),
            shown_record=partial(ShownRecord, t=_PageLocaliser(language)),
            api=f"/api/reviews/{self.review}",
            site_url=self.site_url,
            is_public=self.is_public,
            **{"typed": ""} | values,
        )


def not_found(language: str) -> str:
    """The 404 page. It is the same for a private release as for one that does not exist."""
    return _render("missing", language)


@dataclass(frozen=True)
class ChangeReport:
    """Whose changes to report, and how."""

    review: str
    group: str
    language: str
    quote_old: bool
    """Whether it may show what records used to say."""

    def link(self, path: str = "") -> str:
        """The address of one of the release's pages. Empty for a subgroup, whose releases have none."""
        return f"/id/{self.review}/{path}?language={self.language}" if self.group == ROOT else ""

    def in_language(self, language: str) -> str:
        return "?" + urlencode({"language": language} | ({} if self.group == ROOT else {"group": self.group}))


def write_changes(old_file: Path, new_file: Path, report: ChangeReport, path: Path) -> None:
    old, new = ReleaseIndex(old_file), ReleaseIndex(new_file)
    sections = compare(old, new, quote_old=report.quote_old)
    page = _render("changes", report.language, old=old, index=new, report=report, sections=sections)
    path.write_text(page, encoding="utf-8")


def _render(template: str, language: str, **values: Any) -> str:
    t = _PageLocaliser(language)
    # Not Jinja's i18n extension, which would trust a translation to be HTML. These results are escaped.
    functions = {"_": t.gettext, "ngettext": t.ngettext, "pgettext": t.pgettext, "number": t.number}
    return _templates.get_template(f"{template}.html").render(functions, language=language, **values)

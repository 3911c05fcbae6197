"""Starting a review from files."""

from typing import Annotated, Any

from pydantic import StringConstraints

from collab.kb.value import BaseIri, Line
from collab.server.classifier.service import Classifiers
from collab.server.http import access
from collab.server.http.access import Caller
from collab.server.http.forms import Multipart
from collab.server.http.problem import Problem
from collab.server.http.routing import Routes
from collab.server.intake.build import Inputs, spool_inputs
from collab.server.intake.uploads import ImprintForm, ReadingForm, SchemeForm
from collab.server.routes.reviews import ReviewSummary, summary
from collab.server.workers import in_process
from collab.store.record_rows import new_lot_id

routes = Routes()

ReviewId = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]{0,63}$")]


class NewReview(ImprintForm):
    id: ReviewId
    title: Line
    base: BaseIri | None = None
    """What its IRIs start with. By default an address on this server, where they resolve."""

    def base_for(self, caller: Caller) -> str:
        return self.base or f"{caller.site_url}/id/{self.id}/"


class UploadedReview(NewReview, SchemeForm, ReadingForm):
    pass


class Started(ReviewSummary):
    report: dict[str, Any] | None
    """What reading left out or repaired, with the report on any `scheme`. Null for an ontology."""


@routes.post("/api/reviews", access.creator, status=201)
async def create_review(caller: Caller, body: Multipart[UploadedReview]) -> Started:
    """Start a review from a multipart `id`, `title` and `file`: an ontology, a scheme, or records.

    Records go under the subjects of a `scheme` that is sent beside them, or else are clustered.
    """
    site = caller.site
    async with site.store.blobs.scratch() as folder:
        form, files = await body.receive_by_field(folder)
        uploads, scheme = form.sorted_files(files)
        if not (uploads or scheme):
            raise Problem(400, "invalid", "file: there is none", field="file")
        site.check_review_id(form.id)
        classifier_file = folder / "classifier"
        async with site.worker_slots:
            inputs = Inputs(
                dict(uploads),
                date_order=form.date_order,
                scheme=scheme,
                imprint=form.imprint(),
                columns=form.columns,
                classifier_file=classifier_file,
            )
            knowledge, account = await in_process(spool_inputs, inputs, new_lot_id(), folder)
        live = await site.create_review(
            form.id, form.title, form.base_for(caller), caller.user.name, knowledge, folder
        )
        site.service(Classifiers).take_over(live, classifier_file)
    report = account["report"] if account["report"]["records"] or "scheme" in account["report"] else None
    return Started(**dict(summary(live, caller.user.name)), report=report)

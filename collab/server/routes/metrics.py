"""Metrics, for Prometheus."""

from collections.abc import Iterator
from dataclasses import dataclass

from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from prometheus_client.core import GaugeMetricFamily
from starlette.responses import Response

from collab.server.http import access
from collab.server.http.access import Visitor
from collab.server.http.routing import Routes
from collab.server.site import Site

routes = Routes()


@routes.get("/metrics", access.monitor)
async def show_metrics(visitor: Visitor) -> Response:
    """This server's metrics, for an admin or the holder of the metrics token."""
    return Response(
        generate_latest() + generate_latest(_Gauges(visitor.site)), media_type=CONTENT_TYPE_LATEST
    )


@dataclass
class _Gauges:
    """Read from memory when asked for, so they answer even while the database does not."""

    site: Site

    def collect(self) -> Iterator[GaugeMetricFamily]:
        reviews = self.site.reviews.values()
        sockets = sum(1 for live in reviews for _ in live.hub)
        calls = sum(len(live.state.calls) for live in reviews)
        translating = sum(group.translating for live in reviews for group in live.state.groups.values())
        yield GaugeMetricFamily("collab_reviews", "Reviews.", len(reviews))
        yield GaugeMetricFamily("collab_sockets", "Sockets open on this server.", sockets)
        yield GaugeMetricFamily("collab_open_calls", "Calls that wait for answers.", calls)
        yield GaugeMetricFamily("collab_translations", "Groups that wait for a translation.", translating)

"""Feeds an ontology's parts to some writers in one pass, with its records rendered on every core.

A record may come as any cheap thing that stands for one, such as its stored JSON. Only that and the finished
bytes pass between processes, since pickling a `Record` costs as much as making it.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import closing
from typing import IO, Any, NamedTuple, Protocol, TypeAlias

from collab.kb.ontology import Cluster, Header, Retired
from collab.parallel import batches, map_on_cores
from collab.translate.plain_record import PlainRecord

MAX_RUN = 1000
"""No run goes past a multiple of this many records in its cluster."""
_PARTS_AT_ONCE = 200

TreePart: TypeAlias = Header | Cluster | Retired
TREE_PARTS = frozenset((Header, Cluster, Retired))


class Run(NamedTuple):
    """Some records that follow one another in a cluster, and the position there of the first, from 1."""

    cluster_id: str
    start: int
    records: list[Any]


class Writer(Protocol):
    """Writes one file. The parts and the rendered runs come in the ontology's order."""

    def write_part(self, part: TreePart) -> None: ...

    def render(self, run: Run) -> Any:
        """What `write_run` needs of some `PlainRecord`s. It may run in a copy of the process, and early."""

    def write_run(self, rendered: Any) -> None: ...

    def finish(self) -> None: ...


class TreeWriter:
    """For a format that has no records, and is made from the whole tree."""

    def __init__(self, out: IO[bytes], text_of: Callable[[list[TreePart]], Iterable[str]]) -> None:
        self._out, self._text_of = out, text_of
        self._parts: list[TreePart] = []

    def write_part(self, part: TreePart) -> None:
        self._parts.append(part)

    def render(self, run: Run) -> None:
        pass

    def write_run(self, rendered: None) -> None:
        pass

    def finish(self) -> None:
        self._out.writelines(map(str.encode, self._text_of(self._parts)))


def write_all(
    parts: Iterable[Any], writers: Sequence[Writer], unpack: Callable[[Any], PlainRecord] | None
) -> None:
    """`unpack` makes a record of what stands for it. Without it they are `Record`s, and stay on this core."""

    def render(runs: list[Run]) -> list[list[Any]]:
        unpacked = (run._replace(records=list(map(unpack or PlainRecord.of, run.records))) for run in runs)
        return [[writer.render(run) for writer in writers] for run in unpacked]

    def runs() -> Iterator[list[Run]]:
        for batch in _batches_with_runs(parts):
            waiting.append(batch)
            yield [each for each in batch if isinstance(each, Run)]

    waiting: deque[list[TreePart | Run]] = deque()
    with closing(map_on_cores(render, runs()) if unpack else (render(each) for each in runs())) as results:
        for rendered in map(iter, results):
            for each in waiting.popleft():
                if isinstance(each, Run):
                    for writer, result in zip(writers, next(rendered), strict=True):
                        writer.write_run(result)
                else:
                    for writer in writers:
                        writer.write_part(each)
    for writer in writers:
        writer.finish()


def _batches_with_runs(parts: Iterable[Any]) -> Iterator[list[TreePart | Run]]:
    cluster_id, count = "", 0
    for some in batches(parts, _PARTS_AT_ONCE):
        batch: list[TreePart | Run] = []
        for part in some:
            if type(part) in TREE_PARTS:
                cluster_id, count = getattr(part, "id", ""), 0
                batch.append(part)
                continue
            if not (count % MAX_RUN and batch):
                batch.append(run := Run(cluster_id, count + 1, []))
            run.records.append(part)
            count += 1
        yield batch

"""Following a stream of an ontology's parts to the tree that it describes."""

from collections import Counter
from collections.abc import Iterator

from collab.kb.knowledge import Edge, Knowledge, Node, Tombstone
from collab.kb.ontology import Cluster, Header, Ontology, Part, Retired
from collab.kb.record import Record


class Outline:
    """Hands on a stream's parts one by one, and keeps all but the records."""

    def __init__(self, parts: Ontology) -> None:
        self._parts = parts
        self._header: Header
        self._clusters: list[Cluster] = []
        self._counts = Counter[str]()
        self._retired: dict[str, Tombstone] = {}

    def records(self) -> Iterator[tuple[str, Record]]:
        """Each record, after the id of its cluster."""
        return ((home, part) for home, part in self.parts() if isinstance(part, Record))

    def parts(self) -> Iterator[tuple[str, Part]]:
        """Each part, after the id of the last cluster so far."""
        home = ""
        for part in self._parts:
            match part:
                case Record():
                    self._counts[home] += 1
                case Cluster():
                    self._clusters.append(part)
                    home = part.id
                case Retired():
                    self._retired[part.id] = Tombstone(**part.description(), successor=part.successor)
                case Header():
                    self._header = part
            yield home, part

    def knowledge(self, lot: str) -> Knowledge:
        """The tree, once the records have been taken."""
        nodes = {
            cluster.id: Node(
                **cluster.description(),
                parent=cluster.parent,
                level=cluster.level,
                records=self._counts[cluster.id],
                position=position,
            )
            for position, cluster in enumerate(self._clusters)
        }
        edges = [
            Edge.between(each.id, end, "parent") for each in self._clusters for end in each.further_parents
        ]
        edges += (Edge.between(each.id, end, "related") for each in self._clusters for end in each.related)
        return Knowledge.first(self._header, nodes, self._retired, lot, {edge.key: edge for edge in edges})

"""What makes a `doc` a valid ontology, judged from its JSON alone."""

from collab.kb.patch import doc_of


def json_doc(knowledge):
    return doc_of(knowledge).model_dump(mode="json")


def faults(doc, records):
    """Whatever is wrong with a doc, given each cluster's own records."""
    clusters, retired = doc["clusters"], doc["retired"]
    tops = [id for id, node in clusters.items() if node["level"] == 0]
    if not clusters or len(tops) > 1:
        yield "there is no cluster, or more than one at level 0"
    for id, node in clusters.items():
        # A level that is always the parent's plus one also rules out a cycle.
        if node["parent"] is None:
            if node["level"] != (0 if tops else 1):
                yield f"{id} has no parent, at level {node['level']}"
        elif node["parent"] not in clusters:
            yield f"the parent of {id} is gone"
        elif node["level"] != clusters[node["parent"]]["level"] + 1:
            yield f"{id} is not one level beneath its parent"
        if node["records"] != len(records[id]):
            yield f"{id} counts {node['records']} records and holds {records[id]}"
    for id in retired:
        successor = id
        for _ in retired:
            successor = retired[successor]["successor"] if successor in retired else successor
        if id in clusters or (successor is not None and successor not in clusters):
            yield f"{id} is retired, and is alive or leads to no living cluster"
    held = [record for own in records.values() for record in own]
    if len(held) != len(set(held)):
        yield "a record is held twice"

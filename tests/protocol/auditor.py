"""An outside witness that holds a review to Co4's five properties.

It reads the commands sent and the events as JSON, as a client would. It keeps its own books of groups,
calls and docs, and counts votes its own way, so that it shares no mistake with the rules.
"""

import json
from collections import Counter
from itertools import combinations_with_replacement

import jsonpatch

from collab.kb.fit import replay
from collab.protocol.evolve import evolve, start
from collab.protocol.refusal import Refusal
from collab.protocol.wire import EVENT
from tests.kb.validity import faults, json_doc


class Violation(AssertionError):
    pass


def require(holds, complaint):
    if not holds:
        raise Violation(complaint)


def result(call, votes):
    """What a call comes to when these are all the votes."""
    yes, no = votes.count("accept"), votes.count("reject") + votes.count("challenge")
    if no and call["kind"] != "modification" and (call["rule"] == "unanimous" or no >= yes):
        return "rejected"
    return "accepted" if yes else "expired"


def due(call, overdue=False):
    """The outcome that a call must have now, or None. It tries every way that the rest could answer."""
    votes = [call["votes"][elector] for elector in call["electors"] if elector in call["votes"]]
    silent = len(call["electors"]) - len(votes)
    if overdue and call["rule"] == "unanimous" and silent and result(call, votes) != "rejected":
        return result(call, [*votes, "accept"]) if call["silence_is_consent"] else "expired"
    if overdue or not silent:
        return result(call, votes)
    endings = combinations_with_replacement(["accept", "abstain", "reject"], silent)
    results = {result(call, [*votes, *ending]) for ending in endings}
    return results.pop() if len(results) == 1 and call["kind"] != "modification" else None


def still_stands(change, clusters):
    """Whether what a change relies on is true of a doc's clusters."""
    node = clusters.get(change.get("cluster"))
    match change["op"]:
        case "fuse":
            return node and node["parent"] == change["into"]
        case "merge":
            return (
                node and change["into"] in clusters and node["parent"] == clusters[change["into"]]["parent"]
            )
        case "rename":
            return node and node["label"] == change["was"]
        case "move":
            above = change["parent"]
            while above in clusters and above != change["cluster"]:
                above = clusters[above]["parent"]
            return node and above is None and (node["parent"] or "") == change["was"]
        case "describe":
            return node and all(node[part] in (was, change[part]) for part, was in change["was"].items())
    return True


class Auditor:
    def __init__(self, room):
        self.room, self.seen = room, Counter()
        self.replayed = start(EVENT.validate_json(room.log[0].model_dump_json()))
        self.docs = {"root": json.loads(room.log[0].model_dump_json())["doc"]}
        self.parents, self.rules, self.binding = {"root": None}, {"root": "unanimous"}, {}
        self.calls, self.ended = {}, {}
        self._judged, self.content = {}, True
        self._hear(room.log[1:], None, None)

    def send(self, sender, command):
        """Send a command, and check everything."""
        self.content = False
        try:
            events = self.room.send(sender, command)
        except Refusal as refusal:
            require(refusal.code and refusal.message, "Refusal: no reason was given")
            self.seen[f"refused {refusal.code}"] += 1
            events = []
        self._hear(events, sender, command)
        require(self.room.review == self.replayed, "Refusal or replay: the state is not what the log gives")
        self._check_termination()
        self._check_knowledge()
        self.content = True
        return events

    def _hear(self, events, sender, command):
        self.sender, self.command, self.to_enter = sender, command, set()
        for text in (event.model_dump_json() for event in events):
            event = json.loads(text)
            require(event["seq"] == self.replayed.seq + 1, "Convergence: seq does not rise by one")
            self.replayed = evolve(self.replayed, EVENT.validate_json(text))
            self.seen[event["type"]] += 1
            if handler := getattr(self, f"_{event['type'].replace('.', '_')}", None):
                handler(event)
        require(not self.to_enter, f"Consensus: {self.to_enter} was accepted and did not enter")

    # Who is where.

    def _group_created(self, event):
        self.parents[event["group"]], self.rules[event["group"]] = event["parent"], event["rule"]
        self.docs[event["group"]] = self.docs[event["parent"]]

    def _group_removed(self, event):
        del self.parents[event["group"]], self.docs[event["group"]]

    def _rule_changed(self, event):
        self.rules[event["group"]] = event["rule"]

    def _member_subscribed(self, event):
        self.binding[event["user"]] = event["group"] if event["voice"] == "binding" else None

    def _member_unsubscribed(self, event):
        del self.binding[event["user"]]

    def _voters(self, group):
        return {name for name, at in [*self.binding.items(), *self.parents.items()] if at == group}

    def _lineage(self, group):
        return [group, *self._lineage(self.parents[group])] if group else []

    # Consensus.

    def _call_opened(self, event):
        electors, votes = set(event["electors"]), {who: r["verdict"] for who, r in event["replies"].items()}
        require(electors == self._voters(event["group"]), "Consensus: the wrong electors")
        require(event["rule"] == self.rules[event["group"]], "Consensus: the wrong rule")
        proposer = self.sender if event["kind"] == "change" else None
        if event["forwards"]:
            below = self.ended[event["forwards"]]
            require(below["outcome"] == "accepted", "Consensus: forwarded without being accepted")
            require(below["change"] == event["change"], "Consensus: forwarded as another change")
            proposer = below["group"]
        require(votes == dict.fromkeys({proposer} & electors, "accept"), "Consensus: a vote that nobody cast")
        self.calls[event["call"]] = {**event, "electors": electors, "votes": votes}

    def _reply_given(self, event):
        call, voter = self.calls[event["call"]], event["voter"]
        relays = [r for r in self.ended.values() if (r["relays"], r["group"]) == (call["call"], voter)]
        if voter not in self.parents:
            cast = (self.sender, self.command.call, self.command.verdict)
            require(cast == (voter, event["call"], event["verdict"]), "Consensus: a vote that nobody cast")
        elif relays:
            verdict = {"accepted": "accept", "rejected": "reject", "expired": "abstain"}[relays[0]["outcome"]]
            require(event["verdict"] == verdict, "Consensus: a subgroup's reply is not its outcome")
        else:
            differs = self.replayed.groups[voter].differences
            require(differs and call["change"], "Consensus: a subgroup answered without being asked")
            self.seen["accepted at once"] += 1
        require(event["counted"] == (voter in call["electors"]), "Consensus: the wrong voice was counted")
        call["votes"][voter] = event["verdict"]

    def _elector_left(self, event):
        self.calls[event["call"]]["electors"].discard(event["elector"])
        self.calls[event["call"]]["votes"].pop(event["elector"], None)

    def _call_closed(self, event):
        call, outcome = self.calls.pop(event["call"]), event["outcome"]
        self.ended[call["call"]] = {**call, "outcome": outcome}
        if outcome in ("accepted", "rejected", "expired"):
            overdue = self._overdue(call) and event["cause"] == "deadline"
            require(
                outcome == due(call, overdue), f"Consensus: the votes do not make {call['call']} {outcome}"
            )
            self.seen[f"{call['rule']} {outcome}{' at its deadline' * overdue}"] += 1
        if outcome == "accepted" and call["change"] and not call["relays"]:
            self.to_enter.add(call["call"])
        self.seen[f"{'relay' if call['relays'] else call['kind']} {outcome}"] += 1

    def _overdue(self, call):
        return bool(call["deadline"]) and call["deadline"][:19] <= self.room.now.isoformat()[:19]

    def _knowledge_changed(self, event):
        group, call = event["group"], self.ended.get(event["call"])
        accepted = call and call["outcome"] == "accepted" and not call["relays"]
        require(accepted and call["group"] in self._lineage(group), "Consensus: entered without acceptance")
        if call["group"] == group:
            require(call["call"] in self.to_enter, "Consensus: entered twice")
            require(event["change"] == call["change"], "Consensus: not the change that was voted on")
            stands = still_stands(call["change"], self.docs[group]["clusters"])
            require(stands, f"Consensus: {call['call']} entered after its rival")
            self.to_enter.remove(call["call"])
            self.seen[f"entered {call['change']['op']}"] += 1
            self.seen["entered from two levels down"] += bool(
                self.ended.get(call["forwards"], {}).get("forwards")
            )
        self.docs[group] = jsonpatch.apply_patch(self.docs[group], event["patch"])

    def _change_dropped(self, event):
        self.seen["cancelled by a revert"] += event["cause"] == "reverted"

    def _stage_changed(self, event):
        self.seen[f"stage {event['stage']}"] += 1
        if event["stage"] != "xml":
            agreements = [c for c in self.ended.values() if c["kind"] == "agreement" and not c["relays"]]
            call = [c for c in agreements if c["group"] == event["group"]][-1]
            agreed = ("accepted", self.replayed.groups[event["group"]].revision)
            require((call["outcome"], call["revision"]) == agreed, "Consensus: a stage without agreement")

    # What must be true between commands.

    def _check_termination(self):
        require(self.calls.keys() == self.room.review.calls.keys(), "Convergence: other calls are open")
        for id, call in self.calls.items():
            require(due(call) is None, f"Termination: {id} has its answer and is still open")
            require(not (self._overdue(call) and self.sender is None), f"Termination: {id} is overdue")
            require(call["electors"] <= self._voters(call["group"]), f"Termination: {id} waits for a leaver")
            require(call["relays"] in (None, *self.calls), f"Termination: {id} outlives what it relays")
            asked = {relay["group"] for relay in self.calls.values() if relay["relays"] == id}
            silent = (call["electors"] & self.parents.keys()) - call["votes"].keys()
            require(silent == asked, f"Termination: {id} waits for a subgroup that is not being asked")
        for group in self.room.review.groups.values():
            undecided = [held for held in group.differences if held.status != "kept"]
            for index, held in enumerate(undecided):
                awaited = self.calls if held.status == "forwarded" else [d.call for d in undecided[:index]]
                require(held.awaits in awaited, f"Termination: {held.call} waits for nothing")

    def _check_knowledge(self):
        groups = self.room.review.groups
        for id, group in groups.items():
            above = groups[group.parent].knowledge if group.parent else None
            judged = (group.knowledge, above, group.differences, self.docs[id])
            if self._judged.get(id) == judged:
                continue
            self._judged[id] = judged
            require(json_doc(group.knowledge) == self.docs[id], f"Convergence: the patches do not give {id}")
            check_consistency(self.room.shelf, group.knowledge)
            if above:
                knowledge, fits = replay((held.change for held in group.differences), above)
                exact = knowledge == group.knowledge and all(tested.admissible for tested in fits)
                require(exact, f"Consensus: {id} is not its parent plus its differences")


def check_consistency(shelf, knowledge):
    records, expected = shelf.records(knowledge), set()
    for fault in faults(json_doc(knowledge), records):
        raise Violation(f"Consistency: {fault}")
    for lot in knowledge.lots:
        expected |= {entry.identifier for entry in shelf.entries[lot]}
        expected -= set(getattr(shelf.lots.get(lot), "removed", ()))
    held = {record for own in records.values() for record in own}
    require(held == expected, f"Consistency: {held ^ expected} are lost or invented")
